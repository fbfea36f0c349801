package org.d3sync.internal.lab.storm;

import java.util.Locale;
import org.d3sync.internal.lab.scenario.Action;

/** A scenario file in the making. */
@SuppressWarnings("AnnotateFormatMethod") // The annotation's library is no dependency of ours.
final class ScenarioText {
  private final StringBuilder text = new StringBuilder();

  void line(String format, Object... values) {
    text.append(String.format(Locale.ROOT, format, values)).append('\n');
  }

  void event(double frame, Action action, String keys, Object... values) {
    line("\n[[event]]\nframe = %.3f\naction = \"%s\"", frame, action.key());
    String.format(Locale.ROOT, keys, values).lines().forEach(key -> line("%s", key));
  }

  void expect(int fromFrame, String keys, Object... values) {
    line("\n[[expect]]\nfrom = %d", fromFrame);
    line(keys, values);
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
