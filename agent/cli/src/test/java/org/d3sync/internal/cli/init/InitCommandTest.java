package org.d3sync.internal.cli.init;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.d3sync.internal.cli.Cli;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.NodeFile;
import org.d3sync.internal.config.board.BoardPreset;
import org.d3sync.internal.doctor.RadioWiring;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InitCommandTest {
  @TempDir Path folder;
  private FakeMachine pi;
  private Path file;

  @BeforeEach
  void newPi() {
    pi = new FakeMachine(folder);
    file = folder.resolve("node.toml");
  }

  private NodeConfig written() {
    return NodeFile.load(file, pi.facts());
  }

  private String[] args(String flags) {
    return (file + " " + flags).strip().split(" ");
  }

  @Test
  void findsEveryPresetThatItCanSeeAndOffersTheOthersWithoutSending() {
    for (BoardPreset preset : BoardPreset.all()) {
      pi.fitted = preset.radio();
      StringWriter notes = new StringWriter();
      PrintWriter writer = new PrintWriter(notes);
      BoardMenu.after(pi, writer).print(writer);

      RadioWiring wiring = RadioWiring.of(preset.radio());
      boolean visible = wiring.spi() != null && wiring.selectPin() == null;
      assertThat(notes.toString())
          .startsWith(visible ? "Found an " : "No supported radio answers")
          .contains("  " + preset.name() + " ");
    }
    assertThat(pi.sent).isEmpty();
  }

  @Test
  void anNrf24NeedsNoFlagEvenOnTheOtherChipSelect() {
    pi.fitted = BoardPreset.radioOf("nrf24", Map.of("spi_cs", "1"));
    Cli result = pi.init(args(""));
    assertThat(result.err()).contains("Found an nRF24L01+ on /dev/spidev0.1");
    assertThat(written().radio()).isEqualTo(pi.fitted);
  }

  @Test
  void aFirstNodeMakesTheKeyAFurtherOneTakesItAndOnlyAFlagOpensTheAir() throws IOException {
    assertThat(pi.init(args("--board nrf24")).out()).contains("a new key", "--key-file");
    List<String> first = written().keyFingerprints();
    Path keyFile = folder.resolve("network.key");
    file = Files.createDirectory(folder.resolve("second")).resolve("node.toml");
    assertThat(pi.init(args("--board nrf24 --key-file " + keyFile)).out())
        .doesNotContain("new key");
    assertThat(written().keyFingerprints()).hasSize(1).isEqualTo(first);
    pi.init(args("--board nrf24 --force"));
    assertThat(written().keyFingerprints()).isEqualTo(first);
    pi.init(args("--board nrf24 --force --open"));
    assertThat(written().keyFile()).isNull();
    assertThat(written().refusesData()).isFalse();
    assertThat(pi.init(args("--board nrf24 --force --open --join")).err())
        .contains("Give one of them");
  }

  @Test
  void asksForTheRestAndExplainsABadAnswer() throws IOException {
    pi.fitted = FakeMachine.preset("elecrow-rfm95");
    Cli result =
        pi.initAnswering(
            List.of(
                "9", "2", "KR", "eu_868", "a b", "", "roof", "", "lab_host", "lab", "s3cret", ""),
            args(""));

    assertThat(result.code()).isZero();
    assertThat(result.err())
        .contains("1  adafruit-rfm9x", "2  elecrow-rfm95", "listen before", "with no spaces")
        .doesNotContain("meshadv", "node.toml:");
    NodeConfig node = written();
    assertThat(node.radio()).isEqualTo(pi.fitted);
    assertThat(node.name()).isEqualTo("roof");
    assertThat(node.mqtt().url()).hasToString("tcp://lab_host:1883");
    assertThat(node.mqtt().passwordFile()).hasContent("s3cret");
    assertThat(
            PosixFilePermissions.toString(
                Files.getPosixFilePermissions(node.mqtt().passwordFile())))
        .isEqualTo("rw-------");
    assertThat(pi.questions).anyMatch(question -> question.startsWith("secret"));
    assertThat(result + Files.readString(file)).doesNotContain("s3cret");
  }

  @Test
  void asksForLooseWiresAndForAUsersOwnLimits() {
    pi.fitted = FakeMachine.preset("nrf24");
    pi.initAnswering(List.of("GPIO10", "", "GPIO25", "", "", "", "", ""), args(""));
    assertThat(written().radio().describe()).containsEntry("ce_pin", 25);

    pi.initAnswering(
        List.of("y", "custom", "917", "920", "10", "2 %"), args("--board meshadv-mini"));
    assertThat(written().airtime().dutyShare()).isEqualTo(0.02);
  }

  @Test
  void leavesARunningAgentsRadioAlone() {
    pi.agentRuns = true;
    assertThat(pi.init(args("")).err()).contains("An agent is running", "Give --board");
    assertThat(pi.searches).isZero();
  }

  @Test
  void everyPresetsCommentedDefaultsAreTheTrueOnes() throws IOException {
    for (BoardPreset preset : BoardPreset.all()) {
      long hz = preset.radio().emission().frequencyHz();
      String region = hz > 1e9 ? "2.4GHz" : hz > 9e8 ? "US915" : hz > 8e8 ? "EU868" : "EU433";
      String flags = "--force --open --broker h --board " + preset.name() + " --region " + region;
      Cli result = pi.init(args(flags + " --set radio.antenna_gain_dbi=-10"));
      assertThat(result.code()).as(result.toString()).isZero();

      NodeConfig commented = written();
      String text = Files.readString(file);
      assertThat(text).contains("version = 3", "# slot = ", "# power_dbm = ");
      Files.writeString(file, text.replaceAll("(?m)^# (\\w+ = )", "$1"));
      assertThat(written()).isEqualTo(commented);
    }
  }

  @Test
  void takesAnyKeyFromFlags() {
    Path password = pi.write("secret", "\uFEFFs3cret\r\n");
    pi.init(
        args(
            "--board meshadv-mini --region EU868 --name 007 --network field"
                + " --set radio.spreading_factor=SF9 --set radio.enable_pins=[5,GPIO6]"
                + " --set radio.frequency_mhz=869.5 --set mqtt.control=true --set node.id=0x2A"
                + " --broker h:1884 --username a\"b --password-file "
                + password));
    NodeConfig node = written();
    assertThat(node.name() + " " + node.network().name()).isEqualTo("007 field");
    assertThat(node.id()).isEqualTo(42);
    assertThat(node.radio().describe())
        .containsEntry("spreading_factor", 9)
        .containsEntry("frequency_mhz", 869.5);
    assertThat(node.mqtt().control()).isTrue();
    assertThat(node.mqtt().username()).isEqualTo("a\"b");
    assertThat(node.mqtt().passwordFile()).hasContent("s3cret");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          --region EU868                                    | does not exist
          --board sx1262                                    | The presets with that chip
          --board meshadv-mini                              | Give --region
          --board meshadv-mini --region licensed            | Set frequency_mhz
          --board meshadv-mini --region US --set radio.sf=9 | Did you mean spreading_factor
          --board nrf24 --set slots=4                       | TABLE.KEY=VALUE
          --board nrf24 --set network.slot=1ms              | too short
          --board nrf24 --username lab                      | needs url
          --board nrf24 --broker h --password-file x        | needs --username
          --board nrf24 --broker h --set mqtt.password=hush | password_file
          --board nrf24 --broker lab:hush@h                 | must not hold
          --board nrf24 --reboot                            | belongs to --service
          --service                                         | Leave the file's name out
          --dashboard                                       | takes no other argument
          """)
  void refusesBadInputAndWritesNothing(String flags, String words) {
    Cli result = pi.init(args(flags));
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(words).doesNotContain("hush");
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aValueCannotAddALine() {
    Cli result = pi.init(file.toString(), "--board", "nrf24", "--name", "a\"\nid = 5 #");
    assertThat(result.err()).contains("line break");
    assertThat(file).doesNotExist();
  }

  @Test
  void replacesAFileOnlyWithLeaveAndKeepsEveryOldOne() {
    pi.write("node.toml", "mine");
    assertThat(pi.init(args("--board nrf24")).err()).contains("--force");
    assertThat(pi.initAnswering(List.of(""), args("--board nrf24")).code()).isEqualTo(2);
    assertThat(file).hasContent("mine");

    pi.init(args("--force --board nrf24 --name first"));
    pi.init(args("--force --board nrf24 --name second"));
    assertThat(folder.resolve("node.toml.bak")).hasContent("mine");
    assertThat(folder.resolve("node.toml.bak2")).content().contains("first");
    assertThat(written().name()).isEqualTo("second");
  }

  @Test
  void isACommandOfTheProgram() {
    assertThat(Cli.run("init", file.toString(), "--board", "nrf24", "--name", "a").code()).isZero();
    assertThat(Cli.run("check", file.toString()).out()).contains("The file is valid");
  }

  @Test
  void flagsForABrokerDoNotSpoilTheQuestionsBeforeIt() {
    pi.fitted = FakeMachine.preset("nrf24");
    pi.initAnswering(List.of("", "", "", "", "h", "", ""), args("--set mqtt.control=true"));
    assertThat(written().mqtt().control()).isTrue();
  }

  @Test
  void aBadFlagIsNotBlamedOnAnAnswer() {
    pi.fitted = FakeMachine.preset("nrf24");
    assertThat(pi.initAnswering(List.of(), args("--set network.slots=0")).err()).contains("slots");
  }
}
