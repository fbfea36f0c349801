package org.d3sync.internal.lab.paper;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;
import org.d3sync.internal.lab.plot.Axis;
import org.d3sync.internal.lab.plot.Curve;
import org.d3sync.internal.lab.plot.Curve.Style;
import org.d3sync.internal.lab.plot.Plot;

/** The paper's figures, as SVG. */
final class Plots {
  private static final String MEAN = "mean interactions until TDM";

  private Plots() {}

  static String convergence(Trace trace) {
    double nodes = trace.nodes();
    List<Curve> curves = new ArrayList<>();
    for (int node = 0; node < trace.nodes(); node++) {
      List<Curve.Point> points = new ArrayList<>();
      for (List<Integer> gaps : trace.gaps()) {
        points.add(new Curve.Point(points.size() / nodes, gaps.get(node)));
      }
      curves.add(new Curve("node " + node, node, Style.LINE, points));
    }
    Plot plot =
        plot(
            "Convergence of %s nodes on %s slots".formatted(trace.nodes(), trace.slots()),
            "rounds (each node fires once in a round)",
            "slots since the previous node fired",
            curves);
    plot.note("One run from random phases, α = " + trace.alpha());
    trace.tdmAfter().ifPresent(at -> plot.mark("TDM after " + at + " interactions", at / nodes));
    return plot.svg();
  }

  static String bySlots(List<Point> points) {
    List<Curve> curves = new ArrayList<>();
    for (double alpha : alphas(points)) {
      curves.add(
          new Curve("α = " + alpha, curves.size(), Style.LINE, means(points, alpha, Point::slots)));
    }
    Plot plot =
        plot("Time to TDM against the length of the frame", "slots in a frame, L", MEAN, curves);
    plot.note(
        String.format(
            Locale.ROOT,
            "%d nodes, %,d random starts for each L. It takes longest where N divides L.",
            points.get(0).nodes(),
            points.get(0).sample().runs()));
    return plot.svg();
  }

  static String worstCase(List<Point> points) {
    IntSummaryStatistics nodes = points.stream().mapToInt(Point::nodes).summaryStatistics();
    List<Double> alphas = alphas(points);
    List<Curve> curves = new ArrayList<>();
    for (double alpha : alphas) {
      int index = alphas.indexOf(alpha);
      List<Curve.Point> measured = means(points, alpha, Point::nodes);
      List<Curve.Point> predicted =
          IntStream.rangeClosed(nodes.getMin(), nodes.getMax())
              .mapToObj(n -> new Curve.Point(n, Reference.equation41(n, alpha).mean()))
              .toList();
      curves.add(new Curve("α = " + alpha + ", measured", index, Style.MARKERS, measured));
      curves.add(new Curve("α = " + alpha + ", equation 41", index, Style.DASHED, predicted));
    }
    Plot plot = plot("The worst case against equation 41", "nodes, N", MEAN, curves);
    plot.note("At the start one gap is a slot too long and one a slot too short.");
    return plot.svg();
  }

  static String lemma1(Lemma1 lemma) {
    Trace dithered = lemma.dithered();
    int interactions = dithered.interactions();
    Plot plot =
        plot(
            "Lemma 1: plain rounding gets stuck",
            "interactions",
            "longest gap minus shortest, in slots",
            List.of(
                new Curve("dithered", 0, Style.LINE, spreads(dithered, interactions)),
                new Curve(
                    "plain rounding", 1, Style.DASHED, spreads(lemma.rounded(), interactions))));
    plot.note("Both start from the gaps " + dithered.first() + ", α = " + dithered.alpha());
    dithered.tdmAfter().ifPresent(at -> plot.mark("TDM", at));
    return plot.svg();
  }

  private static Plot plot(String title, String acrossLabel, String upLabel, List<Curve> curves) {
    double maxX =
        curves.stream()
            .flatMap(curve -> curve.points().stream())
            .mapToDouble(Curve.Point::x)
            .max()
            .orElse(0);
    return new Plot(title, Axis.fromZero(acrossLabel, maxX), upLabel, Map.of(title, curves));
  }

  private static List<Curve.Point> spreads(Trace trace, int interactions) {
    return IntStream.rangeClosed(0, Math.min(interactions, trace.interactions()))
        .mapToObj(i -> new Curve.Point(i, Trace.spread(trace.gaps().get(i))))
        .toList();
  }

  /** The largest comes first, so that the legend is in the order of the curves. */
  private static List<Double> alphas(List<Point> points) {
    return points.stream().map(Point::alpha).distinct().sorted(Comparator.reverseOrder()).toList();
  }

  private static List<Curve.Point> means(
      List<Point> points, double alpha, ToIntFunction<Point> across) {
    return points.stream()
        .filter(point -> point.alpha() == alpha && !point.sample().stuck())
        .map(point -> new Curve.Point(across.applyAsInt(point), point.sample().mean()))
        .toList();
  }
}
