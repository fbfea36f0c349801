package org.d3sync.internal.lab.plot;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.d3sync.internal.text.Printable;

/** Writes the elements of a black-on-white SVG figure. Texts are escaped. */
final class Svg {
  /** Outlines around the origin, so that curves differ in print without colour too. */
  private static final List<String> MARKERS =
      List.of(
          "M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
          "M-3 -3h6v6h-6z",
          "M0 -4L4 3H-4z",
          "M0 -4.5L4.5 0L0 4.5L-4.5 0z",
          "M0 4L4 -3H-4z");

  /** Okabe and Ito's palette, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000");

  private final StringBuilder text = new StringBuilder();

  Svg(double width, double height, String title) {
    add(
        "<svg xmlns='http://www.w3.org/2000/svg' width='%.0f' height='%.0f' viewBox='0 0 %1$.0f %2$.0f'"
            + " font-family='Helvetica, Arial, sans-serif' font-size='13'>",
        width, height);
    add("<title>%s</title><rect width='100%%' height='100%%' fill='#fff'/>", escaped(title));
  }

  static String colour(int series) {
    return COLOURS.get(series % COLOURS.size());
  }

  void line(double x1, double y1, double x2, double y2, String colour) {
    add("<path d='M%.1f %.1fL%.1f %.1f' stroke='%s'/>", x1, y1, x2, y2, colour);
  }

  void polyline(List<Curve.Point> pixels, String colour, boolean dashed) {
    add(
        "<polyline fill='none' stroke='%s' stroke-width='1.5' stroke-linejoin='round'%s points='%s'/>",
        colour,
        dashed ? " stroke-dasharray='6 3'" : "",
        pixels.stream()
            .map(at -> String.format(Locale.ROOT, "%.1f,%.1f", at.x(), at.y()))
            .collect(Collectors.joining(" ")));
  }

  void marker(double x, double y, int series, boolean filled) {
    add(
        "<path transform='translate(%.1f %.1f)' d='%s' stroke='%s' stroke-width='1.3' fill='%s'/>",
        x,
        y,
        MARKERS.get(series % MARKERS.size()),
        colour(series),
        filled ? colour(series) : "#fff");
  }

  /** The anchor is {@code start}, {@code middle} or {@code end}. */
  void label(double x, double y, String anchor, String words) {
    add("<text x='%.1f' y='%.1f' text-anchor='%s'>%s</text>", x, y, anchor, escaped(words));
  }

  void note(double x, double y, String anchor, String colour, String words) {
    add(
        "<text x='%.1f' y='%.1f' text-anchor='%s' font-size='11' fill='%s'>%s</text>",
        x, y, anchor, colour, escaped(words));
  }

  void uprightLabel(double x, double y, String words) {
    add(
        "<text transform='translate(%.1f %.1f) rotate(-90)' text-anchor='middle'>%s</text>",
        x, y, escaped(words));
  }

  String finish() {
    return text + "</svg>\n";
  }

  private static String escaped(String words) {
    return Printable.masked(words).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be a dependency.
  private void add(String format, Object... values) {
    text.append(String.format(Locale.ROOT, format, values)).append('\n');
  }
}
