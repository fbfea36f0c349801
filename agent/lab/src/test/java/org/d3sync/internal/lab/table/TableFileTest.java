package org.d3sync.internal.lab.table;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableFileTest {
  private static final Layout SITES =
      new Layout("sites", List.of("name", "x"), "barn,5", Map.of("имя", "name"));

  @TempDir Path folder;

  @Test
  void namesMayBeInAnyScript() throws IOException {
    for (Charset charset : List.of(UTF_8, UTF_16)) {
      assertThat(names("Имя x\n北門  1\n\"Küche 2\" 2\n", charset)).containsExactly("北門", "Küche 2");
    }
  }

  @Test
  void anotherEncodingIsRefusedWithItsCure() {
    assertThatThrownBy(() -> names("name,x\nKüche,1\n", ISO_8859_1))
        .hasMessageContaining(":2: name is not UTF-8 text. Save");
    assertThatThrownBy(() -> names("name,x\nbarn,1\n", UTF_16LE))
        .hasMessageContaining("this is not UTF-8 text. Save");
  }

  @Test
  void linesAreCountedWhereverTheHeadingIs() {
    for (int titleLines = 0; titleLines <= 10; titleLines++) {
      String text = "\n#\n" + "Site\n".repeat(titleLines) + "name,x\n" + "a,1\n\n".repeat(8);
      assertThatThrownBy(() -> names(text + "b,1,5\n", UTF_8))
          .hasMessageContaining(":" + (titleLines + 20) + ": has more cells");
    }
  }

  @Test
  void anOpenQuoteSwallowsNoRows() {
    assertThatThrownBy(() -> names("name,x\na,1\n\"b,2\nc,3\n", UTF_8))
        .hasMessageContaining("the row after line 2 has a quote out of place");
  }

  @Test
  void theLimitsAreStated() {
    assertThatThrownBy(() -> names("name,x\n" + "a".repeat(70_000) + ",1\n", UTF_8))
        .hasMessageContaining("more than 65536 characters");
    String comments = ("#".repeat(1023) + "\n").repeat(32 << 10);
    assertThatThrownBy(() -> names("name,x\na,1\n" + comments, UTF_8))
        .hasMessageContaining("more than the limit of 32 MiB");
  }

  private List<String> names(String text, Charset charset) throws IOException {
    Path file = Files.writeString(folder.resolve("sites.csv"), text, charset);
    return TableFile.read(
        file,
        SITES,
        table -> {
          List<String> names = new ArrayList<>();
          table.forEachRow(row -> names.add(row.text("name")));
          return names;
        });
  }
}
