package org.d3sync.internal.cli.setup;

import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.concurrent.Callable;
import org.d3sync.internal.cli.console.ExitCode;
import org.d3sync.internal.config.key.KeyFile;
import org.d3sync.internal.link.seal.KeyRing;
import org.d3sync.internal.link.seal.SharedKey;
import org.d3sync.internal.text.Printable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code d3sync keygen}. */
@Command(
    name = "keygen",
    header = "Write a new network key.",
    description = "The file is readable by its owner only. One that exists is never overwritten.",
    footer = "%nExample: d3sync keygen network.key")
public final class KeygenCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "Where to write it.")
  private Path file = Path.of("");

  @Override
  public Integer call() {
    SharedKey key = SharedKey.draw(new SecureRandom());
    KeyFile.create(file, new KeyRing(List.of(key)));
    spec.commandLine()
        .getOut()
        .printf(
            "Wrote %s, fingerprint %s.%nCopy it to every node, and name it as key_file in [network].%n",
            Printable.revealed(file), key.fingerprint());
    return ExitCode.GOOD;
  }
}
