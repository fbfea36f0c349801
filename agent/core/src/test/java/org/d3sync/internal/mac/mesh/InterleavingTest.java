package org.d3sync.internal.mac.mesh;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class InterleavingTest {
  @Test
  void everyCellHasASlotOfItsOwn() {
    for (int count :
        IntStream.concat(IntStream.rangeClosed(1, 130), IntStream.of(600, 4095)).toArray()) {
      Interleaving cells = new Interleaving(count);
      assertThat(
              IntStream.range(0, count).map(cell -> cells.cellOf(cells.slotOf(cell) - 3L * count)))
          .containsExactlyElementsOf(IntStream.range(0, count).boxed().toList());
    }
  }

  /** Ten cells in a row would leave a gap of 51 slots. */
  @Test
  void aRunOfCellsIsSpreadOverTheFrame() {
    Interleaving cells = new Interleaving(60);
    assertThat(IntStream.range(0, 10).map(cells::slotOf).sorted())
        .containsExactly(0, 4, 9, 18, 23, 27, 32, 41, 46, 55);
  }
}
