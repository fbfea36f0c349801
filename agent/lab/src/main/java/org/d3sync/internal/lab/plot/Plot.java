package org.d3sync.internal.lab.plot;

import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.d3sync.internal.lab.plot.Curve.Point;
import org.d3sync.internal.lab.plot.Curve.Style;
import org.d3sync.internal.text.Printable;

/** Panels of curves on the same axes, with a legend above and notes below. */
public final class Plot {
  private static final int MAX_COLUMNS = 3;
  private static final double LEFT = 72;
  private static final double PANEL_WIDTH = 250;
  private static final double PANEL_HEIGHT = 230;
  private static final double LONE_PANEL_WIDTH = 600;
  private static final double LONE_PANEL_HEIGHT = 320;
  private static final double PANEL_GAP = 20;
  private static final double ABOVE_PANEL = 28;
  private static final double BELOW_PANEL = 46;
  private static final double LINE_HEIGHT = 18;
  private static final double COUNT_HEIGHT = 13;
  private static final double CHARACTER_WIDTH = 7;
  private static final double MAX_LINEAR_RATIO = 30;
  private static final String GRID = "#e4e4e4";
  private static final String INK = "#000";
  private static final String PALE_INK = "#444";

  private final String title;
  private final Axis across;
  private Axis up;
  private final Map<String, List<Curve>> panels;
  private final Map<String, Curve> legend = new LinkedHashMap<>();
  private final Map<String, Double> marks = new LinkedHashMap<>();
  private final List<String> notes = new ArrayList<>();
  private final double panelWidth;
  private final double panelHeight;
  private String countsLabel = "";

  /** The panels are given by their titles. The upright axis runs from 0 past the highest point. */
  public Plot(String title, Axis across, String upLabel, Map<String, List<Curve>> panels) {
    this.title = title;
    this.across = across;
    this.panels = panels;
    curves().forEach(curve -> legend.putIfAbsent(curve.name(), curve));
    double highest =
        curves()
            .flatMap(curve -> curve.points().stream())
            .mapToDouble(Point::high)
            .filter(Double::isFinite)
            .max()
            .orElse(0);
    // A mere line along the panel's edge would be taken for its frame.
    up = Axis.fromZero(upLabel, curves().allMatch(Curve::hasMarkers) ? highest : highest * 1.03);
    panelWidth = panels.size() == 1 ? LONE_PANEL_WIDTH : PANEL_WIDTH;
    panelHeight = panels.size() == 1 ? LONE_PANEL_HEIGHT : PANEL_HEIGHT;
  }

  /** Makes the upright axis logarithmic, if the lowest points would otherwise lie flat on zero. */
  public void allowLogarithmicAxis() {
    DoubleSummaryStatistics values =
        curves()
            .flatMap(curve -> curve.points().stream())
            .mapToDouble(Point::y)
            .filter(Double::isFinite)
            .summaryStatistics();
    if (values.getMin() > 0 && values.getMax() > MAX_LINEAR_RATIO * values.getMin()) {
      up = Axis.logarithmic(up.label(), values.getMin(), up.to());
    }
  }

  /** Adds an upright line with a label. */
  public void mark(String label, double x) {
    marks.put(label, x);
  }

  public void note(String sentence) {
    notes.add(sentence);
  }

  /** Shows above each panel how many samples its points leave out, a line for each curve. */
  public void countLeftOut(String label) {
    countsLabel = label;
  }

  public String svg() {
    int columns = Math.min(MAX_COLUMNS, panels.size());
    int rows = (panels.size() + columns - 1) / columns;
    double width = LEFT + columns * (panelWidth + PANEL_GAP);
    double countsHeight = countsLabel.isEmpty() ? 0 : legend.size() * COUNT_HEIGHT + 8;
    double rowHeight = ABOVE_PANEL + countsHeight + panelHeight + BELOW_PANEL;
    List<Curve> entries = legend.values().stream().filter(each -> !each.name().isEmpty()).toList();
    double entryWidth =
        64 + CHARACTER_WIDTH * legend.keySet().stream().mapToInt(String::length).max().orElse(0);
    int entriesInLine = Math.max(1, (int) ((width - LEFT) / entryWidth));
    int legendLines = (entries.size() + entriesInLine - 1) / entriesInLine;
    double legendHeight = legendLines * LINE_HEIGHT;
    double notesTop = legendHeight + rows * rowHeight;
    Svg svg = new Svg(width, notesTop + notes.size() * LINE_HEIGHT + 4, title);
    for (int i = 0; i < entries.size(); i++) {
      int line = i / entriesInLine;
      drawLegendEntry(
          svg, LEFT + i % entriesInLine * entryWidth, 12 + line * LINE_HEIGHT, entries.get(i));
    }
    int index = 0;
    for (Map.Entry<String, List<Curve>> panel : panels.entrySet()) {
      int row = index / columns;
      int column = index++ % columns;
      double left = LEFT + column * (panelWidth + PANEL_GAP);
      double top = legendHeight + row * rowHeight + ABOVE_PANEL + countsHeight;
      svg.label(left + panelWidth / 2, top - countsHeight - 9, "middle", panel.getKey());
      drawUpAxis(svg, left, top, column == 0);
      drawAcrossAxis(svg, left, top + panelHeight);
      marks.forEach((label, x) -> drawMark(svg, pixelX(left, x), top, label));
      panel.getValue().forEach(curve -> drawCurve(svg, left, top, curve));
    }
    for (int i = 0; i < notes.size(); i++) {
      svg.note(LEFT, notesTop + 12 + i * LINE_HEIGHT, "start", PALE_INK, notes.get(i));
    }
    return svg.finish();
  }

  private Stream<Curve> curves() {
    return panels.values().stream().flatMap(List::stream);
  }

  private static void drawLegendEntry(Svg svg, double x, double y, Curve curve) {
    drawLine(svg, curve, List.of(new Point(x, y), new Point(x + 24, y)));
    if (curve.hasMarkers()) {
      svg.marker(x + 12, y, curve.index(), true);
    }
    svg.label(x + 30, y + 4, "start", curve.name());
  }

  private void drawUpAxis(Svg svg, double left, double top, boolean labelled) {
    for (Axis.Tick tick : up.ticks()) {
      double y = pixelY(top, tick.value());
      svg.line(left, y, left + panelWidth, y, GRID);
      if (labelled) {
        svg.label(left - 7, y + 4, "end", tick.label());
      }
    }
    svg.line(left, top, left, top + panelHeight, INK);
    if (labelled) {
      svg.uprightLabel(16, top + panelHeight / 2, up.label());
      svg.note(left - 7, countY(top, 0), "end", INK, countsLabel);
    }
  }

  private void drawAcrossAxis(Svg svg, double left, double bottom) {
    int room =
        across.isNumeric() ? 12 : (int) (panelWidth / across.ticks().size() / CHARACTER_WIDTH) - 3;
    double freeFrom = Double.NEGATIVE_INFINITY;
    for (Axis.Tick tick : across.ticks()) {
      double x = pixelX(left, tick.value());
      String label = Printable.shortened(tick.label(), Math.max(6, room));
      double halfWidth = CHARACTER_WIDTH * label.length() / 2;
      svg.line(x, bottom, x, bottom + 4, INK);
      if (x - halfWidth >= freeFrom) {
        svg.label(x, bottom + 18, "middle", label);
        freeFrom = x + halfWidth + 3;
      }
    }
    svg.line(left, bottom, left + panelWidth, bottom, INK);
    svg.label(left + panelWidth / 2, bottom + 36, "middle", across.label());
  }

  private void drawMark(Svg svg, double x, double top, String label) {
    svg.line(x, top, x, top + panelHeight, PALE_INK);
    svg.note(x - 4, top + 13, "end", PALE_INK, label);
  }

  private void drawCurve(Svg svg, double panelLeft, double top, Curve curve) {
    // Curves with markers stand slightly apart, so that their intervals do not hide each other.
    double spacing =
        curves().allMatch(Curve::hasMarkers)
            ? Math.min(across.isNumeric() ? 3 : 14, panelWidth / 8 / legend.size())
            : 0;
    double left = panelLeft + spacing * (curve.index() - (legend.size() - 1) / 2.0);
    List<Point> pixels = new ArrayList<>();
    for (Point point : curve.points()) {
      if (Double.isNaN(point.y())) {
        drawLine(svg, curve, pixels);
        pixels.clear();
      } else {
        pixels.add(new Point(pixelX(left, point.x()), pixelY(top, point.y())));
      }
    }
    drawLine(svg, curve, pixels);
    if (curve.hasMarkers()) {
      curve
          .points()
          .forEach(each -> drawPoint(svg, pixelX(left, each.x()), top, curve.index(), each));
    }
  }

  private static void drawLine(Svg svg, Curve curve, List<Point> pixels) {
    if (curve.style() != Style.MARKERS && pixels.size() > 1) {
      svg.polyline(pixels, Svg.colour(curve.index()), curve.style() == Style.DASHED);
    }
  }

  private void drawPoint(Svg svg, double x, double top, int index, Point point) {
    String colour = Svg.colour(index);
    if (!Double.isNaN(point.halfWidth())) {
      double low = pixelY(top, Math.max(0, point.y() - point.halfWidth()));
      double high = pixelY(top, point.high());
      svg.line(x, low, x, high, colour);
      svg.line(x - 3, low, x + 3, low, colour);
      svg.line(x - 3, high, x + 3, high, colour);
    }
    if (!Double.isNaN(point.y())) {
      svg.marker(x, pixelY(top, point.y()), index, point.leftOut() == 0);
    }
    if (point.leftOut() > 0) {
      svg.note(x, countY(top, index), "middle", colour, String.valueOf(point.leftOut()));
    }
  }

  private double countY(double top, int index) {
    return top - 10 - (legend.size() - 1 - index) * COUNT_HEIGHT;
  }

  private double pixelX(double left, double value) {
    return left + panelWidth * across.share(value);
  }

  private double pixelY(double top, double value) {
    return top + panelHeight * (1 - up.share(value));
  }
}
