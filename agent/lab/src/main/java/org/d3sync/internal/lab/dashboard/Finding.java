package org.d3sync.internal.lab.dashboard;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that is wrong, or not right yet.
 *
 * @param nodes those that it is about
 * @param headline a few words, without a full stop
 * @param text whole sentences, with the cure
 * @param sinceFrame {@link FrameClock#NEVER} if its beginning was not seen
 * @param affected healthy nodes whose data it holds up
 */
record Finding(
    String kind,
    List<String> nodes,
    String headline,
    String text,
    long sinceFrame,
    List<String> affected) {
  static Finding of(String kind, List<String> nodes, String headline, String text) {
    return new Finding(kind, nodes, headline, text, FrameClock.NEVER, List.of());
  }

  /** Takes the words for one name and for several. Their first clause makes the headline. */
  static Finding about(String kind, List<String> names, String one, String several) {
    return of(
        kind,
        names,
        Names.sentence(names, firstClause(one), firstClause(several)),
        Names.sentence(names, one, several));
  }

  private static String firstClause(String words) {
    return words.replaceFirst("(?s)[.:,]( .*)?$", "");
  }

  Finding since(long frame) {
    return new Finding(kind, nodes, headline, text, frame < 0 ? FrameClock.NEVER : frame, affected);
  }

  Finding affecting(List<String> names) {
    return new Finding(kind, nodes, headline, text, sinceFrame, names);
  }

  @Nullable Long knownSinceFrame() {
    return sinceFrame == FrameClock.NEVER ? null : sinceFrame;
  }

  /** Returns the headline as it stands alone. */
  String title() {
    return capitalised(headline);
  }

  /** Returns the headline as it follows the name of its one node, or else as it stands alone. */
  String predicate() {
    int at = nodes.size() == 1 ? headline.indexOf(nodes.get(0) + " ") : -1;
    return at < 0 ? title() : headline.substring(at + nodes.get(0).length() + 1);
  }

  /** A name keeps its case. */
  private String capitalised(String words) {
    boolean beginsWithName =
        nodes.stream()
            .anyMatch(name -> words.startsWith(name + " ") || words.startsWith(name + ","));
    return beginsWithName ? words : Character.toUpperCase(words.charAt(0)) + words.substring(1);
  }

  Views.Problem view() {
    String effect =
        affected.isEmpty() ? "" : " That holds up the data of " + Names.list(affected) + ".";
    return new Views.Problem(kind, nodes, capitalised(text) + effect, knownSinceFrame(), affected);
  }
}
