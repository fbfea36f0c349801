package org.d3sync;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.d3sync.TestAir.nextMessage;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs the manual's programs, taken from its text, against real agents. */
@Timeout(180)
class ManualExamplesTest {
  @TempDir Path folder;
  private Process program;

  @AfterEach
  void endProgram() {
    if (program != null) {
      program.destroyForcibly().onExit().join();
    }
  }

  private Path example(String page, String language, String name) throws IOException {
    Matcher block =
        Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
            .matcher(Files.readString(Path.of("../../docs", page)));
    assertThat(block.find()).isTrue();
    return Files.writeString(folder.resolve(name), block.group(1));
  }

  private void launch(String... command) throws IOException {
    program =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve("output").toFile())
            .start();
  }

  private String output() throws IOException {
    return Files.readString(folder.resolve("output"));
  }

  @Test
  @Tag("soak")
  void theJavaExampleGreetsListensAndEnds() throws Exception {
    try (TestAir air = new TestAir(folder, 0)) {
      Node peer = air.start(2);
      peer.addWindowListener(endNanos -> peer.broadcast("tick".getBytes(UTF_8)).get());
      launch(
          ChildJvm.command(
              example("java-api.md", "java", "Hello.java").toString(),
              air.nodeFile(1, "").toString()));
      assertThat(program.waitFor()).as(output()).isZero();
      assertThat(output()).contains("hello to 2: DELIVERED", "2 says tick");
      assertThat(nextMessage(peer).text()).isEqualTo("hello");
    }
  }

  @Test
  @Tag("programs")
  void thePythonExampleSendsAndReceivesInTenLines() throws Exception {
    Path script = example("send-recv.md", "python", "hello.py");
    assertThat(Files.readAllLines(script)).hasSizeLessThanOrEqualTo(10);
    try (TestAir air = new TestAir(folder, 0)) {
      air.start(1);
      Node peer = air.start(2);
      for (String text : List.of("one", "two", "three", "four")) {
        assertThat(peer.sendReliably(1, text.getBytes(UTF_8)).get()).isEqualTo(Fate.DELIVERED);
      }
      launch("python3", script.toString(), folder.resolve("1.sock").toString());
      assertThat(program.waitFor()).as(output()).isZero();
      assertThat(output().lines())
          .containsExactly(
              "sent", "ready None None", "message 2 one", "message 2 two", "message 2 three");
      // Best effort: on a loaded machine it may come as a gap.
      Arrival greeting = peer.receive(TestAir.PATIENCE).orElseThrow();
      assertThat(greeting.delivery()).isEqualTo(Delivery.BROADCAST);
      assertThat(greeting.senderId()).isEqualTo(1);
    }
  }
}
