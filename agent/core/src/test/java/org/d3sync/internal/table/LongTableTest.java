package org.d3sync.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class LongTableTest {
  @Test
  void itAgreesWithALinkedHashMap() {
    for (int seed = 1; seed <= 20; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      LongTable<Integer> table = new LongTable<>();
      Map<Long, Integer> model = new LinkedHashMap<>();
      for (int step = 0; step < 3000; step++) {
        long key = ((long) random.nextInt(-10 * seed, 10 * seed)) << (40 * random.nextInt(2));
        Integer known = model.remove(key);
        if (known == null) {
          table.add(key, step);
          model.put(key, step);
        } else if (random.nextBoolean()) {
          assertThat(table.use(key)).as("seed %d", seed).isEqualTo(known);
          model.put(key, known);
        } else {
          assertThat(table.remove(key)).as("seed %d", seed).isEqualTo(known);
        }
      }
      List<Integer> values = new ArrayList<>();
      for (var each = table.first(); each != null; each = each.later()) {
        values.add(each.value());
      }
      assertThat(values)
          .as("seed %d", seed)
          .hasSize(table.size())
          .containsExactlyElementsOf(model.values());
    }
  }
}
