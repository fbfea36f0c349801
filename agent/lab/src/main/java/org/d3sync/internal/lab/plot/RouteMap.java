package org.d3sync.internal.lab.plot;

import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import org.d3sync.internal.text.Printable;

/** Draws nodes with their ways to a gateway. */
public final class RouteMap {
  /**
   * One node; y grows to the north.
   *
   * @param nextHop its index, or negative for none
   */
  public record Node(
      String name, double x, double y, boolean isGateway, int nextHop, boolean hasWeakLink) {}

  private static final double SIDE = 720;
  private static final double MARGIN = 70;
  private static final double LEAST_WIDTH = 560;
  private static final int MAX_NAME_CODE_POINTS = 20;

  private RouteMap() {}

  /** If it is to scale, the coordinates are metres. */
  public static String svg(String title, List<Node> nodes, boolean isToScale) {
    DoubleSummaryStatistics east = nodes.stream().mapToDouble(Node::x).summaryStatistics();
    DoubleSummaryStatistics north = nodes.stream().mapToDouble(Node::y).summaryStatistics();
    double extent =
        Math.max(1, Math.max(east.getMax() - east.getMin(), north.getMax() - north.getMin()));
    double scale = SIDE / extent;
    List<Curve.Point> points =
        nodes.stream()
            .map(
                node ->
                    new Curve.Point(
                        MARGIN + (node.x - east.getMin()) * scale,
                        MARGIN + (north.getMax() - node.y) * scale))
            .toList();
    double width = Math.max(LEAST_WIDTH, 2 * MARGIN + (east.getMax() - east.getMin()) * scale);
    double height = 2.5 * MARGIN + (north.getMax() - north.getMin()) * scale;
    Svg svg = new Svg(width, height, title);
    svg.label(MARGIN, 26, "start", title);
    for (int i = 0; i < nodes.size(); i++) {
      Node node = nodes.get(i);
      if (node.nextHop >= 0) {
        svg.polyline(
            List.of(points.get(i), points.get(node.nextHop)),
            node.hasWeakLink ? Svg.colour(1) : "#999",
            node.hasWeakLink);
      }
    }
    for (int i = 0; i < nodes.size(); i++) {
      Node node = nodes.get(i);
      svg.marker(
          points.get(i).x(),
          points.get(i).y(),
          node.isGateway ? 1 : 0,
          node.isGateway || node.nextHop >= 0);
      svg.note(
          points.get(i).x(),
          points.get(i).y() - 9,
          "middle",
          "#000",
          Printable.line(node.name, MAX_NAME_CODE_POINTS));
    }
    svg.note(
        MARGIN,
        height - 16,
        "start",
        "#555",
        "Lines are the likely routes, dashed where weak. A square is a gateway.");
    if (isToScale) {
      double barMetres = Math.pow(10, Math.floor(Math.log10(extent / 2)));
      svg.line(MARGIN, height - 44, MARGIN + barMetres * scale, height - 44, "#000");
      svg.note(
          MARGIN + barMetres * scale + 6,
          height - 40,
          "start",
          "#000",
          BigDecimal.valueOf(barMetres).stripTrailingZeros().toPlainString() + " m; north is up");
    }
    return svg.finish();
  }
}
