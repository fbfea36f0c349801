package org.d3sync.internal.cli.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilderFactory;
import org.d3sync.internal.cli.Cli;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
  private static final String LORA = " --board waveshare-sx1262-lorawan --region EU868 --bytes 24";
  private static final String FARM =
      "name,x,y\nbarn,0,0\n<well>,1500,0\ngate,3000,100\npond,4500,0\n";

  @TempDir Path folder;

  private Cli plan(String sites, String flags) throws IOException {
    Path file = Files.writeString(folder.resolve("sites.csv"), sites);
    return Cli.run(("plan " + file + " --out " + folder.resolve("node.toml") + flags).split(" "));
  }

  @Test
  @Tag("soak")
  void aPlansNodeFileIsValidAndItsScenarioPassesOnOtherSeeds() throws Exception {
    Cli result = plan(FARM, LORA + " --every 5min --within 5min --gateway BARN");
    assertThat(result.out())
        .as(result.err())
        .contains("Delivery    100 %", "no site has confirmed", "Wh a day");
    assertThat(Cli.run("check", folder + "/node.toml").out())
        .contains("sealed", "The file is valid");
    Cli test = Cli.run("test", folder + "/node-scenario.toml");
    assertThat(test.code()).as(test.out()).isZero();
    assertThat(
            DocumentBuilderFactory.newInstance()
                .newDocumentBuilder()
                .parse(folder.resolve("node-map.svg").toFile())
                .getDocumentElement()
                .getTextContent())
        .contains("<well>", "pond");
    assertThat(plan(FARM, LORA + " --every 5min").err()).contains("exists. Add --force");
  }

  @Test
  void aSiteOutOfRangeIsNamedWithItsNearestNeighbourAndNothingIsWritten() throws IOException {
    Cli result = plan(FARM + "hut,40000,0\n", LORA + " --every 5min");
    assertThat(result.code()).isOne();
    assertThat(result.out()).contains("Out of range: hut.", "hut is 35.5 km from pond", "relays");
    assertThat(folder.resolve("node.toml")).doesNotExist();
  }

  @Test
  void aPaceBeyondTheDutyCycleIsNamedWithItsCures() throws IOException {
    assertThat(plan(FARM, LORA + " --every 500ms").out())
        .contains("The duty cycle cannot carry", "Try a reading every", "Another gateway");
  }

  @Test
  @Tag("soak")
  void aDeadlineThatIsTooShortIsNamed() throws IOException {
    assertThat(plan(FARM, LORA + " --every 5min --within 100ms").out())
        .contains("The deadline is too short");
  }

  @Test
  void measuredLinksKeepTheirModulationAndShowWhatTheFieldDependsOn() throws IOException {
    String links = "src,dst,pdr\n0,1,1\n1,0,1\n1,2,0.7\n2,1,0.8\n";
    assertThat(plan(links + "3,2,0.9\n", LORA + " --every 5min").out())
        .contains("Out of range: node 3.");
    assertThat(plan(links, LORA + " --every 5min --set radio.spreading_factor=8").out())
        .contains(
            "SF8 at 125 kHz",
            "node 1 carries 1 and is the only way for node 2",
            "node 2 to node 1, with 5",
            "as measured");
  }

  @Test
  void anNrf24GetsARateAndHops() throws IOException {
    assertThat(plan("x,y\n0,0\n10,0\n20,0\n", " --board nrf24 --bytes 24 --every 1h").out())
        .contains(" kbps", "radio.hop=true");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--gateway shed | names no site",
        "--terrain moon | must be open",
        "--set network.slots=9 | radio.KEY",
        "--run 1 | not both",
        "--set radio.spreading_factor=99 | spreading_factor"
      })
  void badInputNamesItsCure(String flags, String cure) throws IOException {
    Cli result = plan(FARM, LORA + " --every 5min " + flags);
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(cure);
  }
}
