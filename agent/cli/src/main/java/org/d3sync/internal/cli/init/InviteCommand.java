package org.d3sync.internal.cli.init;

import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.config.mqtt.BrokerUrl;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Setting;
import org.d3sync.internal.lab.broker.NodeLogin;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync invite}. */
@Command(
    name = "invite",
    header = "Print the invitation with which one Pi joins this host's lab.",
    description =
        "It holds the network's key, the broker's certificate and a login for that Pi alone, so hand it over as you would a password.",
    footer = {
      "%nExample:",
      "  sudo d3sync invite pi-01            # on the dashboard's host",
      "  sudo d3sync init --service --join   # on the Pi; paste it there"
    })
public final class InviteCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "NAME", description = "The node's name. Give each Pi its own.")
  private String name = "";

  @Option(names = "--gateway", description = "The node also speaks for those that have no LAN.")
  private boolean gateway;

  @Option(
      names = "--network",
      paramLabel = "NAME",
      description = "The network's name. Default: " + NetworkTable.DEFAULT_NAME + ".")
  private String network = NetworkTable.DEFAULT_NAME;

  @Option(
      names = "--host",
      paramLabel = "HOST",
      description = "How the Pi reaches this machine. Default: its first address.")
  private @Nullable String host;

  private final Machine machine;

  public InviteCommand() {
    this(new ThisMachine());
  }

  InviteCommand(Machine machine) {
    this.machine = machine;
  }

  @Override
  public Integer call() {
    NodeLogin login = new NodeLogin(checked("--network", network), checked("NAME", name), gateway);
    LabSecrets secrets = new LabSecrets(new InstalledPackage(machine, "invite").folder());
    Invitation invitation = secrets.invite(host != null ? host : machine.addresses().get(0), login);
    BrokerUrl.parse(
        invitation.url(),
        complaint -> new InputException("--host must be a name or an address, without a port"));
    spec.commandLine().getOut().println(invitation.write());
    spec.commandLine()
        .getErr()
        .printf(
            "On %s, run `sudo d3sync init --service --join` and paste that line. It will connect to %s.%n",
            name, invitation.url());
    return ExitCode.GOOD;
  }

  private static String checked(String flag, String text) {
    return Setting.name("name")
        .read(text)
        .orElseThrow(
            () -> new InputException(flag + " must be a name of letters, digits and . _ -"));
  }
}
