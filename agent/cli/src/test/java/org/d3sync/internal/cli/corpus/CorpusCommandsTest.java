package org.d3sync.internal.cli.corpus;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * A release's command lines give the same exit codes, and JSON with the same keys and types. A
 * replay needs a recording of today's protocol, so {@code ReplayCommandTest} holds those outputs.
 */
class CorpusCommandsTest {
  record Run(Path folder, String name, int exitCode, List<String> args) {
    static Run parse(Path folder, String line) {
      List<String> words = List.of(line.split(" "));
      List<String> args =
          words.stream()
              .skip(2)
              .map(word -> word.startsWith("./") ? folder.resolve(word).toString() : word)
              .toList();
      return new Run(folder, words.get(0), Integer.parseInt(words.get(1)), args);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static Stream<Run> runs() {
    return Corpus.files("commands/commands.txt").stream()
        .flatMap(file -> Corpus.text(file).lines().map(line -> Run.parse(file.getParent(), line)))
        .filter(run -> !run.name().startsWith("replay-"));
  }

  @ParameterizedTest
  @MethodSource("runs")
  void keepsItsExitCodeKeysAndTypes(Run run) {
    Cli today = Cli.run(run.args().toArray(String[]::new));

    assertThat(today.code()).as(today.out() + today.err()).isEqualTo(run.exitCode());
    Path released = run.folder().resolve(run.name() + ".json");
    assertThat(JsonPromise.shapeBreaks(Corpus.json(released), today.json())).isEmpty();
  }
}
