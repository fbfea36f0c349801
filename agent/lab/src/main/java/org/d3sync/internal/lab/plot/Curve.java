package org.d3sync.internal.lab.plot;

import java.util.List;

/**
 * Points that belong together, from left to right.
 *
 * @param name the entry in the legend, or empty for none
 * @param index chooses the colour and the marker, from 0
 */
public record Curve(String name, int index, Style style, List<Point> points) {
  /** How the points are drawn. */
  public enum Style {
    LINE,
    DASHED,
    MARKERS,
    LINE_WITH_MARKERS
  }

  /**
   * A value and its interval.
   *
   * @param y NaN where there is no value, which breaks the line
   * @param halfWidth NaN where there is no interval
   * @param leftOut how many samples the value leaves out; if any, its marker is open
   */
  public record Point(double x, double y, double halfWidth, long leftOut) {
    public Point(double x, double y) {
      this(x, y, Double.NaN, 0);
    }

    double high() {
      return Double.isNaN(halfWidth) ? y : y + halfWidth;
    }
  }

  boolean hasMarkers() {
    return style == Style.MARKERS || style == Style.LINE_WITH_MARKERS;
  }
}
