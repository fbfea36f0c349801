package org.d3sync.internal.config.syntax;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.host.HostFacts;
import org.d3sync.internal.config.network.NetworkTable;
import org.d3sync.internal.hal.nrf24.Nrf24Settings;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.SlotBudget;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads a format with repeated tables and lists, which node files do not have. */
class TomlFileTest {
  private static final Setting<Integer> FRAME = Setting.integer("frame", 0, 1000);
  private static final Setting<List<Integer>> NODES = Setting.integerList("nodes", 0, 9);
  private static final Setting<Boolean> CLEAN = Setting.bool("clean");
  private static final Setting<String> NOTE = Setting.text("note", 20);
  private static final TomlSchema SCHEMA =
      new TomlSchema(1)
          .table("network", NetworkTable.SETTINGS)
          .repeatedTable("event", List.of(FRAME, NODES, CLEAN, NOTE));
  private static final SlotBudget BUDGET = SlotBudget.of(Nrf24Settings.DEFAULT, 500_000);

  @TempDir Path directory;

  @Test
  void repeatedTablesKeepTheirOrderAndLines() {
    List<Section> events =
        parse("[[event]]\nframe = 7\nnodes = [3, 1]\n[[event]]\nnodes = [1, 10]").tables("event");
    assertThat(events.get(0).require(FRAME)).isEqualTo(7);
    assertThat(events.get(0).require(NODES)).containsExactly(3, 1);
    assertThatThrownBy(() -> events.get(1).require(FRAME))
        .hasMessage("f:4: [[event]] needs frame. Set it to a whole number from 0 to 1000");
    assertThatThrownBy(() -> events.get(1).get(NODES))
        .hasMessageContainingAll("f:5: nodes must be a list", "from 0 to 9", "not [1, 10]");
    assertThatThrownBy(() -> events.get(0).allowOnly(List.of(FRAME), "healing"))
        .hasMessageStartingWith("f:3: nodes does not apply to healing");
  }

  @Test
  void letterCaseIsFreeInKeysAndKeywordsButKeptInText() {
    Section event = parse("[[Event]]\nNOTE = 'True'\nClean = TRUE").tables("event").get(0);
    assertThat(event.require(NOTE)).isEqualTo("True");
    assertThat(event.require(CLEAN)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void readsEveryMarkedEncodingAndLineEnd(String encoding) throws IOException {
    for (String mark : encoding.equals("UTF-8") ? List.of("", "\uFEFF") : List.of("\uFEFF")) {
      for (String end : List.of("\n", "\r\n", "\r")) {
        String text = mark + "[[event]]" + end + "note = 'Küche'" + end + "frame = -1" + end;
        Section event = read(text.getBytes(Charset.forName(encoding))).tables("event").get(0);
        assertThat(event.require(NOTE)).isEqualTo("Küche");
        assertThatThrownBy(() -> event.get(FRAME)).hasMessageContaining(":3: frame");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void anUnmarkedEncodingIsRefusedWithItsCure(String encoding) {
    for (String start : List.of("", "# note\n", "\n", "version = 1\n")) {
      assertThatThrownBy(() -> read((start + "[network]\n").getBytes(Charset.forName(encoding))))
          .hasMessageContaining("this is not UTF-8 text. Save the file");
    }
  }

  @Test
  void aCodePageIsHarmlessInACommentAndRefusedInAValue() throws IOException {
    assertThat(read("[network] # 5 µs".getBytes(StandardCharsets.ISO_8859_1)).has("network"))
        .isTrue();
    assertThatThrownBy(
            () -> read("[network]\nname = 'Küche'".getBytes(StandardCharsets.ISO_8859_1)))
        .hasMessageContaining(":2: name is not UTF-8 text");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [network]~slot = 10ms # short   | f:2: a duration needs quotes. Write slot = "10ms"
          [network]~name = “lab”          | f:2: TOML has no curly quotes
          [network]~name = "lab”          | f:2: TOML has no curly quotes
          [network]~name = lab            | Put text in quotes
          [network]~name = "lab           | f:2: the quotes do not enclose the value
          [network]~name = "C:\\Users"    | f:2: a backslash starts an escape
          [network]~alpha = 0,2           | f:2: write a number like 0.25
          [network]~slots = 060           | f:2: a number may not start with 0
          [network]~slots =               | f:2: the value is missing
          [network]~slots = −1            | f:2: this dash is not a minus sign
          [network]~slots\u2003= 1        | f:2: an invisible character, <U+2003>
          [network]~slots: 1              | f:2: not valid TOML at column 6. Write key = value
          [network]~; note                | f:2: a comment starts with #
          [network                        | f:1: this is not a table's heading
          [network]~slots = 1~slots = 2   | f:3: this is already defined on line 2
          [network]~slots = 1~Slots = 2   | f:3: "Slots" and "slots" on line 2 differ in letter case only
          [[event]]~[[EVENT]]             | f:2: "EVENT" and "event" on line 1 differ
          [event]                         | f:1: write this table's heading as [[event]]
          network = 1                     | f:1: write this table's heading as [network]
          slots = 1                       | before the first table. Move it to [network]
          novelty = 1~version = 2         | f:2: this file has version 2 of the format
          version = 0                     | Write version = 1
          a = [[[[[[[[[[1]]]]]]]]]]       | f:1: tables and lists nest deeper than the limit of 8
          """)
  void aFaultGetsItsLineAndCure(String lines, String message) {
    assertThatThrownBy(() -> parse(lines.replace('~', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aShiftJisLetterIsNotMistakenForAnEscape() {
    byte[] text = "[network]\nname = \"表示\"".getBytes(Charset.forName("Shift_JIS"));
    assertThatThrownBy(() -> read(text)).hasMessageContaining(":2: this is not UTF-8 text");
  }

  @Test
  void noBreakSpacesCountAsSpacesOutsideQuotes() {
    Section event =
        parse("[[event]]\n_frame_=_7_\nnote_= 'a_b'".replace('_', '\u00A0')).tables("event").get(0);
    assertThat(event.require(FRAME)).isEqualTo(7);
    assertThatThrownBy(() -> event.get(NOTE)).hasMessageContaining("a<U+00A0>b");
  }

  @Test
  void refusesWhatIsTooLargeOrNoFile() throws IOException {
    byte[] largest = "#".repeat(TextFile.MAX_BYTES).getBytes(StandardCharsets.UTF_8);
    assertThat(read(largest).has("network")).isFalse();
    assertThatThrownBy(() -> read(new byte[TextFile.MAX_BYTES + 1]))
        .hasMessageContaining("256 KiB");
    assertThatThrownBy(() -> TomlFile.read(directory, SCHEMA)).hasMessageContaining("a directory");
  }

  @Test
  void aDamagedFileIsReadOrRefusedButNeverCrashes() throws IOException {
    byte[] example = Files.readAllBytes(Path.of("../../docs/examples/node.toml"));
    byte[] marks = "[]{}=.,'\"\\#\n\r\0 T0-".getBytes(StandardCharsets.UTF_8);
    HostFacts host = new HostFacts("pi", null, null, Path.of("/run/d3sync/agent.sock"));
    int refused = 0;
    for (int seed = 0; seed < 1000; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      byte[] damaged = Arrays.copyOf(example, example.length - random.nextInt(example.length / 2));
      for (int i = random.nextInt(12); i > 0; i--) {
        damaged[random.nextInt(damaged.length)] =
            random.nextBoolean() ? marks[random.nextInt(marks.length)] : (byte) random.nextInt();
      }
      Path file = Files.write(directory.resolve("f"), damaged);
      Throwable refusal = catchThrowable(() -> NodeFile.load(file, host));
      if (refusal != null) {
        assertThat(refusal).as("seed %d", seed).isInstanceOf(InputException.class);
        refused++;
      }
    }
    assertThat(refused).isBetween(1, 999);
  }

  @Test
  void flagsOverrideTheFileAndMeetTheSameRanges() {
    Section file = parse("[network]\nslots = 0\nalpha = 0.5").table("network");
    Section flags =
        file.withFlag(NetworkTable.SLOTS, "15")
            .withFlag(NetworkTable.SLOT, "5.000001ms")
            .withFlag(NetworkTable.RULE, "D3sync")
            .withFlag(NetworkTable.ALPHA, null);
    assertThat(NetworkTable.read(flags, NetworkTable.defaults(60, 10_000_000), BUDGET))
        .isEqualTo(new NetworkSettings("lab", 15, 5_000_001, 0.5, Rule.D3SYNC));
    assertThatThrownBy(() -> NetworkTable.SLOTS.checkFlag(0))
        .hasMessage("--slots must be a whole number from 1 to 4096, not 0");
    Section tooShort = Section.empty().withFlag(NetworkTable.SLOT, "1ms");
    assertThatThrownBy(
            () -> NetworkTable.read(tooShort, NetworkTable.defaults(60, 10_000_000), BUDGET))
        .hasMessageStartingWith("--slot of 1ms is too short");
  }

  private static TomlFile parse(String text) {
    return TomlFile.parse("f", text, SCHEMA);
  }

  private TomlFile read(byte[] bytes) throws IOException {
    return TomlFile.read(Files.write(directory.resolve("f"), bytes), SCHEMA);
  }
}
