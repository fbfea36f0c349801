package org.d3sync.internal.config.syntax;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.ToIntFunction;

/** Finds the word that a user most likely meant. */
final class Spelling {
  private static final int MAX_COMPARED = 64;

  private Spelling() {}

  /** Returns the nearest of the known words if it is close and has no equal. Case is ignored. */
  static Optional<String> likelyMeant(String typed, List<String> known) {
    String lower = typed.toLowerCase(Locale.ROOT);
    ToIntFunction<String> distance = word -> distance(lower, word.toLowerCase(Locale.ROOT));
    int least = known.stream().mapToInt(distance).min().orElse(0);
    List<String> best = known.stream().filter(word -> distance.applyAsInt(word) == least).toList();
    return best.size() == 1 && least <= closeDistance(typed)
        ? Optional.of(best.get(0))
        : Optional.empty();
  }

  /** Returns the one known key that is a slip away, or of which the word is a part. */
  static Optional<String> keyMeant(String typed, List<String> known) {
    return likelyMeant(typed, known).filter(key -> isSlip(typed, key) || isPart(typed, key));
  }

  /** Stricter than for values, since keys share endings such as {@code _pin}. */
  static boolean isSlip(String typed, String known) {
    return typed.length() > 2 && edits(shortened(typed), known) <= Math.max(1, typed.length() / 5);
  }

  private static int closeDistance(String typed) {
    return Math.max(1, typed.length() / 3);
  }

  /** Counts edits, but only one where one is a part of the other, as rate of rate_kbps. */
  private static int distance(String typed, String known) {
    int edits = edits(shortened(typed), known);
    return isPart(typed, known) || isPart(known, typed) ? Math.min(edits, 1) : edits;
  }

  private static boolean isPart(String part, String whole) {
    return ("_" + whole + "_").contains("_" + part + "_");
  }

  private static String shortened(String typed) {
    return typed.substring(0, Math.min(typed.length(), MAX_COMPARED));
  }

  /** Counts insertions, deletions, replacements and swaps of neighbours. */
  private static int edits(String a, String b) {
    int[][] cost = new int[a.length() + 1][b.length() + 1];
    for (int i = 0; i <= a.length(); i++) {
      for (int j = 0; j <= b.length(); j++) {
        if (i == 0 || j == 0) {
          cost[i][j] = i + j;
          continue;
        }
        int replaced = cost[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        cost[i][j] = Math.min(replaced, Math.min(cost[i - 1][j], cost[i][j - 1]) + 1);
        if (i > 1
            && j > 1
            && a.charAt(i - 1) == b.charAt(j - 2)
            && a.charAt(i - 2) == b.charAt(j - 1)) {
          cost[i][j] = Math.min(cost[i][j], cost[i - 2][j - 2] + 1);
        }
      }
    }
    return cost[a.length()][b.length()];
  }
}
