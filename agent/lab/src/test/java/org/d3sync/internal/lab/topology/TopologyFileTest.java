package org.d3sync.internal.lab.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalDouble;
import java.util.zip.GZIPOutputStream;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.sim.RadioLink;
import org.d3sync.internal.sim.Topology;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TopologyFileTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "src,dst,pdr,rssi_dbm\n0,1,0.5,-61.5\n1,0,0,\n",
        "Src,Dst,PDR,RSSI (dBm)\r\n0,1,50 %,-61.5\r\n",
        "\uFEFFsep=;\nsrc and dst by mast\n\nsrc;dst;pdr;rssi;note\n;;;\n0;1;0,5;-61,5;\"a;\nb\"\n",
        "src\tdst\tnote\tpdr\trssi\n0\t1\t\t\"0.5\"\t-61.5",
        "# masts\n src  dst  pdr  rssi\n   0    1  0.5  -61.5\n  # the 5\" one\n",
        "src, dst, pdr, rssi\n0, 1, \"0,5\" , -61.5\n",
        "dst;src;rssi;pdr\n1;0;-61,5;0,5\n",
        "Links in the barn,,,\n,,,\n\"src\",\"dst\",\"pdr\",\"Rssi Dbm\"\n0,1,0.5,-61.5\n"
      })
  void readsATableAsSpreadsheetsSaveIt(String text) throws IOException {
    assertThat(links(text)).containsExactly(new RadioLink(0, 1, 0.5, OptionalDouble.of(-61.5)));
  }

  @Test
  void namesTheLineAtFault() {
    assertThatThrownBy(() -> links("Barn\nsrc,dst,pdr\n0,1,95\n"))
        .hasMessageEndingWith(":3: pdr must be a number from 0 to 1, not \"95\"");
    assertThatThrownBy(() -> links("0,1,0.5\n1,0,0.5\n"))
        .hasMessageContaining(":1: the heading \"0,1,0.5\" has no column src");
  }

  @Test
  void aLinkOfATraceCountsAsDeadInARoundWithoutItsRow() throws IOException {
    Path file = folder.resolve("trace.k7.gz");
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(
          """
          {"node_count": 4}
          datetime,src,dst,channel,mean_rssi,pdr
          2020-01-01 10:00,0,1,26,-60,1.0
          2020-01-01 10:00,0,2,26,-80,0.5
          2020-01-01 11:00,0,1,26,-70,0.5
          """
              .getBytes(UTF_8));
    }
    Topology trace =
        TopologyFile.read("trace", file, Section.empty().withFlag(TopologyKeys.CHANNEL, "26"))
            .build(0, 0);
    assertThat(trace.nodes()).isEqualTo(4);
    assertThat(trace.links())
        .containsExactlyInAnyOrder(
            new RadioLink(0, 1, 0.75, OptionalDouble.of(-65)),
            new RadioLink(0, 2, 0.25, OptionalDouble.of(-80)));
  }

  private List<RadioLink> links(String text) throws IOException {
    Path file = Files.writeString(folder.resolve("links.csv"), text);
    return TopologyFile.read("links", file, Section.empty()).build(0, 0).links();
  }
}
