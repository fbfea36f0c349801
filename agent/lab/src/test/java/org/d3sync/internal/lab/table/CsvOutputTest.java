package org.d3sync.internal.lab.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class CsvOutputTest {
  @Test
  void noCellIsAFormula() {
    assertThat(row("=1+1", " +A1", "-2+3", "@SUM(A1)", "a;=1", "b\t=1", "c\n=1"))
        .isEqualTo("'=1+1,' +A1,'-2+3,'@SUM(A1),\"a;=1\",\"b\t=1\",\"c\n=1\"\n");
  }

  @Test
  void numbersStayNumbers() {
    assertThat(row(-5, -1.5e-9, "-17.5", null, true)).isEqualTo("-5,-1.5E-9,-17.5,,true\n");
  }

  @Test
  void textKeepsItsCommasAndQuotes() {
    assertThat(row("a,b", "5\" mast", "Küche")).isEqualTo("\"a,b\",\"5\"\" mast\",Küche\n");
  }

  private static String row(Object... cells) {
    return CsvOutput.text(List.of("h"), Stream.of(Arrays.asList(cells))).substring(2);
  }
}
