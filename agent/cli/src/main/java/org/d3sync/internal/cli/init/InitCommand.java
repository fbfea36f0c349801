package org.d3sync.internal.cli.init;

import java.io.PrintWriter;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.d3sync.internal.band.Region;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.cli.console.Terminal;
import org.d3sync.internal.cli.init.FileInstaller.Readers;
import org.d3sync.internal.cli.setup.CheckReport;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.doctor.RadioWiring;
import org.d3sync.internal.runtime.StoredChanges;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync init}. */
@Command(
    name = "init",
    header = "Find the radio and write a node file; set up the package's services.",
    description =
        "It looks for the radio without transmitting, and asks for the rest. Without a terminal it"
            + " asks nothing, and takes flags and defaults.",
    footer = {
      "%nExamples:",
      "  d3sync init",
      "  d3sync init --board meshadv-mini --region EU868 --set radio.power_dbm=10",
      "  sudo d3sync init --dashboard    # on the lab host",
      "  sudo d3sync init --service --join    # on each Pi, with a line from `d3sync invite`"
    })
public final class InitCommand implements Callable<Integer> {

  @Spec private CommandSpec spec;

  @Parameters(
      paramLabel = "FILE",
      arity = "0..1",
      description = "The node file to write. Default: node.toml.")
  private @Nullable Path givenFile;

  @Mixin private NodeFlags flags;
  @Mixin private KeyFlags keyFlags;

  @Option(names = "--force", description = "Replace the file; the old one is kept as FILE.bak.")
  private boolean force;

  @Option(
      names = "--service",
      description =
          "Write /etc/d3sync/node.toml, turn on SPI or the UART, run doctor and start the service.")
  private boolean service;

  @Option(names = "--reboot", description = "With --service: reboot unasked if the bus needs it.")
  private boolean reboot;

  @Option(
      names = "--dashboard",
      description = "In place of a node, start the dashboard's service, open to the LAN.")
  private boolean dashboard;

  private final Machine machine;
  private final @Nullable Prompter prompter;

  public InitCommand() {
    this(new ThisMachine(), Terminal.console().map(ConsolePrompter::new).orElse(null));
  }

  InitCommand(Machine machine, @Nullable Prompter prompter) {
    this.machine = machine;
    this.prompter = prompter;
  }

  @Override
  public Integer call() {
    checkFlags();
    try {
      if (dashboard) {
        new DashboardService(machine, out()).start();
      } else if (service) {
        setUpService();
      } else {
        writeOnly(Objects.requireNonNullElse(givenFile, Path.of("node.toml")));
      }
      return ExitCode.GOOD;
    } catch (SetupException e) {
      notes().println("d3sync: " + e.getMessage());
      return ExitCode.FAILED;
    }
  }

  private void checkFlags() {
    if (dashboard && spec.commandLine().getParseResult().matchedArgs().size() > 1) {
      throw new InputException(
          "--dashboard takes no other argument. If this machine is also a node, run init again");
    }
    if (service && givenFile != null) {
      throw new InputException("--service writes /etc/d3sync/node.toml. Leave the file's name out");
    }
    if (reboot && !service) {
      throw new InputException("--reboot belongs to --service. Give both, or neither");
    }
  }

  private void writeOnly(Path file) {
    requireWritable(file);
    requireLeaveToReplace(file);
    write(file, flags.draft());
    out().printf("Test the radio: d3sync doctor --config %s%n", file);
    out().printf("Start the node: d3sync run --config %s%n", file);
  }

  private void setUpService() {
    InstalledPackage installed = new InstalledPackage(machine, "--service");
    if (!installed.hasStockNodeFile()) {
      requireLeaveToReplace(installed.nodeFile());
    }
    NodeDraft draft = flags.draft();
    Optional<BootSettings> boot = BootSettings.of(machine, new FileInstaller(out()));
    if (!draft.has("radio", "board")) {
      boot.ifPresent(BootSettings::startSpi);
    }
    NodeConfig node = write(installed.nodeFile(), draft);

    NodeService agent = new NodeService(machine, out());
    if (node.air() == null && boot.isPresent() && boot.get().enable(RadioWiring.of(node.radio()))) {
      agent.startAtNextBoot(() -> reboot || confirms("Reboot now?"));
    } else {
      agent.start();
    }
  }

  /** Writes nothing until the draft is complete and valid. */
  private NodeConfig write(Path file, NodeDraft given) {
    keyFlags.check(given);
    Optional<String> givenPassword = flags.password();
    Optional<String> givenKey = Optional.ofNullable(keyFlags.keyFile).map(NodeSecrets::keyIn);
    Optional<Invitation> invitation =
        keyFlags.join ? Optional.of(askForInvitation()) : Optional.empty();
    NodeQuestions questions = new NodeQuestions(machine, prompter, notes(), file);
    NodeDraft draft =
        questions.complete(
            invitation
                .map(each -> each.fillIn(given))
                .orElse(keyFlags.open ? given.withValue("network", "open", "true") : given));
    NodeConfig resolved = draft.check(file, machine.facts()).config();
    draft = draft.withUsualHops(resolved);
    NodeSecrets secrets = new NodeSecrets(machine, out(), file, service);
    boolean needsKey =
        !KeyFlags.isChosen(draft)
            && (keyFlags.join || givenKey.isPresent() || resolved.refusesData());
    if (needsKey && resolved.band().region() == Region.LICENSED) {
      throw new InputException(
          "an amateur licence forbids a key. Give --open, or name a key_file with --set if your licence allows one");
    }
    if (invitation.isPresent()) {
      draft = secrets.withInvitation(draft, invitation.get());
    } else {
      Optional<String> password =
          givenPassword.isPresent() ? givenPassword : questions.password(draft);
      if (needsKey) {
        Optional<String> key = givenKey.or(secrets::presentKey).or(() -> questions.key(given));
        draft = key.isPresent() ? secrets.withKey(draft, key.get()) : secrets.withNewKey(draft);
      }
      if (password.isPresent()) {
        draft = secrets.withPassword(draft, password.get());
      }
    }
    new FileInstaller(out()).write(file, draft.text(file, machine.facts()), Readers.ALL);
    NodeFile.Checked written = NodeFile.check(file, machine.facts());
    new CheckReport(StoredChanges.addTo(written, file))
        .warnings()
        .forEach(text -> notes().println("Warning: " + text));
    return written.config();
  }

  private Invitation askForInvitation() {
    return Invitation.read(
        prompter == null ? machine.readInput() : prompter.askSecret("The invitation (not shown)"));
  }

  /** Fails before the questions, so that no answer is typed in vain. */
  private static void requireWritable(Path file) {
    if (Files.isDirectory(file)) {
      throw new InputException(file + " is a folder. Name a file, such as node.toml");
    }
    Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      throw OutputFiles.cannotWrite(file, new NoSuchFileException(folder.toString()));
    }
    if (!Files.isWritable(folder)) {
      throw OutputFiles.cannotWrite(file, new AccessDeniedException(folder.toString()));
    }
  }

  private void requireLeaveToReplace(Path file) {
    if (Files.exists(file) && !force && !confirms(file + " exists. Replace it, and keep a copy?")) {
      throw new InputException(file + " exists. Add --force to replace it; a copy is kept");
    }
  }

  private boolean confirms(String question) {
    return prompter != null && prompter.confirm(question);
  }

  private PrintWriter out() {
    return spec.commandLine().getOut();
  }

  private PrintWriter notes() {
    return spec.commandLine().getErr();
  }
}
