package org.d3sync.internal.lab.topology;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.Section;
import org.d3sync.internal.sim.physics.PathLoss;
import org.d3sync.internal.sim.physics.Position;
import org.d3sync.internal.sim.physics.Terrain;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PositionsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x,y\n1.5,2\n31.5,42\n",
        "Barn\n\nName;X (m);Y (m);Note\na;1,5;2;\n;;;\nb;31,5;42;roof\n",
        "mac,x,y,z\n14-15-92-00-12-91-b2-ce,1.5,2,0\n14-15-92-00-12-91-b2-cf,31.5,42,0\n",
        "moteid x_location y_location\n1 1.5 2\n2 31.5 42\n",
        "1 1.5 2\n2 31.5 42\n",
        "Northing\tEasting\n2\t1.5\n42\t31.5\n"
      })
  void readsMetres(String text) throws IOException {
    assertThat(read(text).sites().positions())
        .containsExactly(new Position(1.5, 2, 0), new Position(31.5, 42, 0));
  }

  /** At 45° a hundredth of a degree is 1,111.3 m to the north, and 788.5 m to the east. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,lat,lon\n北門,45,-0.01\nKüche,45.01,-0.01\nشمال,45,0\n",
        "Longitude (°);Latitude (°);id;Name;x;y\n-0,01;45;7;北門;0;0\n-0,01;45,01;8;Ku\u0308che;0;0\n0;45;9;شمال;0;0\n",
        "name,lat,lng\n北門,45,179.995\nKüche,45.01,179.995\nشمال,45,-179.995\n",
        """
    {"type": "FeatureCollection", "features": [
      {"type": "Feature", "properties": {"name": "北門"},
       "geometry": {"type": "Point", "coordinates": [-0.01, 45]}},
      {"type": "Feature", "properties": {"name": "fence"},
       "geometry": {"type": "LineString", "coordinates": [[0, 45], [0, 46]]}},
      {"type": "Feature", "properties": {"Name": "Küche"},
       "geometry": {"type": "Point", "coordinates": [-0.01, 45.01, 0]}},
      {"type": "Feature", "id": "شمال", "properties": null,
       "geometry": {"type": "Point", "coordinates": [0, 45]}}]}
    """
      })
  void readsDegreesWithNamesInAnyScript(String text) throws IOException {
    Sites sites = read(text).sites();
    assertThat(sites.names()).containsExactly("北門", "Küche", "شمال");
    Position first = sites.positions().get(0);
    assertThat(sites.positions().get(1).yMetres() - first.yMetres()).isCloseTo(1111.3, within(0.2));
    assertThat(sites.positions().get(2).xMetres() - first.xMetres()).isCloseTo(788.5, within(0.2));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "lat,lon/151.2,-33.9|:2: lat 151.2, lon -33.9 lies beyond the pole. Swap",
        "lat,lon/-0.15,44.9/44.9,-0.15/44.91,-0.15|:2: lat -0.15, lon 44.9 is over the limit of 500 km from lat 44.9, lon -0.15. Swap",
        "lat,lon/44.9,-0.15/0,0/44.91,-0.15|:3: lat 0, lon 0 is over the limit of 500 km",
        "lat,lon/4975000,725000|:2: lat 4975000, lon 725000 are not degrees",
        "lat,lon/44°54′N,0°9′W|must be a plain number of decimal degrees",
        "X,Y/-0.1504,44.9/-0.1464,44.9001|these look like degrees",
        "name,x,y/a,1,/b,2,3|:2: y must be a plain number of metres",
        "x,y,z/0,0,400/9,9,|:3: has no height, though others do",
        "a,b/1,2|one of positions in metres begins with x,y",
        "name,x,y/a,1,2/b,30,4/Total,31,6|:4: looks like a summary",
        "x,y/0,0/\"2,500\",0|:3: x must be without a comma that may set off thousands",
        "name,lat/a,45|has no column lon",
        "1 0 0.9/2 0 0.8|could mean several things",
        "1 5 2/40 7 2|could mean several things",
        "{\"type\": \"Point\", \"coordinates\": [\"0\", 45]}|must be the numbers [longitude, latitude]",
        "{\"type\": \"Feature\", \"geometry\": null}|feature 1: has no position",
        "{\"type\": \"FeatureCollection\", \"features\": []}|has no points",
        "{\"type\": \"FeatureCollection\",/\"features\": [|its JSON is broken at line"
      })
  void refusesWithTheCause(String lines, String cause) {
    assertThatThrownBy(() -> read(lines.replace('/', '\n')))
        .isInstanceOf(InputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void theLimitsAreStated() throws IOException {
    assertThat(read("x,y\n" + "1,2\n".repeat(1024)).nodes()).hasValue(1024);
    assertThatThrownBy(() -> read("x,y\n" + "1,2\n".repeat(1025)))
        .hasMessageContaining(":1026: is past the limit of 1024 positions");
    assertThatThrownBy(() -> read("{\"type\":" + " ".repeat(3 << 20) + "1}"))
        .hasMessageContaining("limit of 2097152 characters");
    assertThatThrownBy(() -> read("{\"type\":" + "[".repeat(100_000)))
        .hasMessageContaining("its JSON is broken");
  }

  @Test
  void keysOverrideTheTerrainAndNeedPositions() throws IOException {
    assertThat(read("x,y\n0,0\n").pathLoss()).isEqualTo(Terrain.RURAL.pathLoss());
    Section open = Section.empty().withFlag(TopologyKeys.TERRAIN, "Open");
    assertThat(read("x,y\n0,0\n", open.withFlag(TopologyKeys.FADING_DB, "0")).pathLoss())
        .isEqualTo(new PathLoss(2, true, 3, 0));
    assertThat(read("x,y\n0,0\n", open.withFlag(TopologyKeys.PATH_LOSS_EXPONENT, "2.5")).pathLoss())
        .isEqualTo(new PathLoss(2.5, false, 3, 2));
    assertThatThrownBy(() -> read("src,dst,pdr\n0,1,1\n", open))
        .hasMessageStartingWith("--terrain needs positions");
    assertThatThrownBy(() -> TopologyKeys.read(open)).hasMessageContaining("needs positions");
  }

  @Test
  void nodesOutOfRangeAreNamedWithTheDistances() throws IOException {
    assertThat(read("x,y\n0,0\n20,0\n40,0\n").warnings()).isEmpty();
    assertThat(read("name,x,y\nshed,900,0\na,0,0\nb,20,0\n").warnings())
        .singleElement()
        .asString()
        .startsWith("node 0 (shed) is out of range of the other 2")
        .contains("the shortest gap is 880 m");
    assertThat(read("x,y\n0,0\n300,0\n700,0\n").warnings())
        .singleElement()
        .asString()
        .startsWith("no node is in range of another")
        .contains("the shortest gap is 300 m");
  }

  private TopologyPlan.Placed read(String text) throws IOException {
    return read(text, Section.empty());
  }

  private TopologyPlan.Placed read(String text, Section keys) throws IOException {
    Path file = Files.writeString(folder.resolve("sites"), text);
    return (TopologyPlan.Placed)
        TopologyKeys.read(keys.withFlag(TopologyKeys.TOPOLOGY, file.toString()));
  }
}
