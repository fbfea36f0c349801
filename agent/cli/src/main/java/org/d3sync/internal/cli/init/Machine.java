package org.d3sync.internal.cli.init;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.doctor.RadioSearch;

/** What {@code init} needs of the computer that it runs on. */
interface Machine {
  /**
   * How a program ended.
   *
   * @param output stdout and stderr together; for a program that is missing, the reason
   */
  record Exit(int code, String output) {
    boolean succeeded() {
      return code == 0;
    }
  }

  /** Returns the folder that holds {@code etc}, {@code boot} and {@code dev}. */
  Path root();

  HostFacts facts();

  boolean hasRunningAgent();

  /** See {@link RadioSearch#on}. */
  List<RadioSearch.Hit> searchRadio();

  Exit run(String... command);

  /** Returns whether a server accepts connections at this port of the loopback address. */
  boolean isListening(int port);

  void sleepOneSecond();

  /** Runs a program, and throws a {@link SetupException} with its output if it fails. */
  default void require(String... command) {
    Exit exit = run(command);
    if (!exit.succeeded()) {
      throw new SetupException("`" + String.join(" ", command) + "` failed: " + exit.output());
    }
  }

  /** Returns its IPv4 addresses, or else its name. */
  default List<String> addresses() {
    Exit listed = run("hostname", "--all-ip-addresses");
    List<String> addresses =
        Stream.of(listed.output().split("\\s+", -1))
            .filter(word -> listed.succeeded() && word.matches("[0-9.]+"))
            .toList();
    return addresses.isEmpty() ? List.of(facts().hostName()) : addresses;
  }

  /** Returns what is piped into this command. */
  String readInput();
}
