package org.d3sync.internal.lab.experiment;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.IntSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.lab.plot.Axis;
import org.d3sync.internal.lab.plot.Curve;
import org.d3sync.internal.lab.plot.Plot;
import org.d3sync.internal.lab.scenario.Figure;

/**
 * One figure's means and intervals. Of the keys that have several values, the first runs along the
 * axis, the second has a curve for each value, and the others have a panel for each combination.
 */
final class FigurePlot {
  private final Experiment experiment;
  private final List<Summary> summaries;
  private final Figure figure;
  private final List<Integer> acrossKeys;
  private final List<Integer> seriesKeys;
  private final List<Integer> panelKeys;
  private final List<String> series;
  private final Axis across;

  FigurePlot(Experiment experiment, List<Summary> summaries, Figure figure) {
    this.experiment = experiment;
    this.summaries = summaries;
    this.figure = figure;
    List<Integer> keys =
        IntStream.range(0, experiment.keys().size())
            .filter(key -> summaries.stream().map(each -> value(each, key)).distinct().count() > 1)
            .boxed()
            .toList();
    acrossKeys = keys.stream().limit(1).toList();
    seriesKeys = keys.stream().skip(1).limit(1).toList();
    panelKeys = keys.stream().skip(2).toList();
    series = List.copyOf(groups(summaries, seriesKeys).keySet());
    across =
        Axis.ofValues(
            acrossKeys.isEmpty() ? "" : keyLabel(acrossKeys.get(0)),
            summaries.stream().map(this::acrossValue).distinct().toList());
  }

  /** Returns the figures that are worth a plot. */
  static List<Figure> figuresOf(List<Summary> summaries) {
    // These two follow from the settled frame and the length of the hold.
    Set<Figure> derived = EnumSet.of(Figure.FRAMES_RUN, Figure.TDM_FRAMES);
    return Stream.of(Figure.values())
        .filter(figure -> !derived.contains(figure))
        .filter(
            figure ->
                figure == Figure.SETTLED_FRAME
                    || summaries.stream().anyMatch(each -> each.estimate(figure).isPresent()))
        .toList();
  }

  String svg() {
    Map<String, List<Curve>> panels = new LinkedHashMap<>();
    groups(summaries, panelKeys).forEach((title, members) -> panels.put(title, curves(members)));
    Plot plot = new Plot(figure.label(), across, figure.label(), panels);
    plot.note(trialsNote());
    if (figure.isDelay()) {
      plot.allowLogarithmicAxis();
      plot.note("Only messages that arrived count; delivered_share.svg shows how many did.");
    }
    if (figure == Figure.SETTLED_FRAME && hasUnlikeFrames()) {
      plot.note("The frames differ in length, so compare the seconds in settled_ns.svg.");
    }
    if (summaries.stream().anyMatch(each -> leftOut(each) > 0)) {
      plot.countLeftOut("unsettled");
      plot.note("Open markers leave out trials that never settled; their number is above.");
    }
    return plot.svg();
  }

  private boolean hasUnlikeFrames() {
    return summaries.stream()
            .filter(each -> each.estimate(Figure.SETTLED_NS).isPresent())
            .map(each -> each.combination().scenario().spec().network().frameNanos())
            .distinct()
            .count()
        > 1;
  }

  private String trialsNote() {
    IntSummaryStatistics trials =
        summaries.stream().mapToInt(each -> each.trials().size()).summaryStatistics();
    String count =
        trials.getMin() + (trials.getMin() == trials.getMax() ? "" : " to " + trials.getMax());
    return trials.getMax() == 1
        ? "One trial for each point."
        : "Means of " + count + " trials, with 95 % confidence intervals.";
  }

  private List<Curve> curves(List<Summary> panel) {
    Curve.Style style = across.isNumeric() ? Curve.Style.LINE_WITH_MARKERS : Curve.Style.MARKERS;
    List<Curve> curves = new ArrayList<>();
    groups(panel, seriesKeys)
        .forEach(
            (name, members) ->
                curves.add(new Curve(name, series.indexOf(name), style, points(members))));
    return curves;
  }

  private List<Curve.Point> points(List<Summary> curve) {
    return curve.stream()
        .map(this::point)
        .sorted(Comparator.comparingDouble(Curve.Point::x))
        .toList();
  }

  private Curve.Point point(Summary summary) {
    Optional<Estimate> estimate = summary.estimate(figure);
    return new Curve.Point(
        across.valueOf(acrossValue(summary)),
        figure.inLabelUnit(estimate.map(Estimate::mean).orElse(Double.NaN)),
        figure.inLabelUnit(
            estimate.map(each -> each.halfWidth().orElse(Double.NaN)).orElse(Double.NaN)),
        leftOut(summary));
  }

  private long leftOut(Summary summary) {
    return figure.isOfSettling() ? summary.unsettled() : 0;
  }

  private String acrossValue(Summary summary) {
    return acrossKeys.isEmpty() ? "" : value(summary, acrossKeys.get(0));
  }

  /** Groups by the values of these keys, under titles such as {@code loss = 0.1}. */
  private Map<String, List<Summary>> groups(List<Summary> members, List<Integer> keys) {
    return members.stream()
        .collect(
            Collectors.groupingBy(
                each ->
                    keys.stream()
                        .map(key -> keyLabel(key) + " = " + value(each, key))
                        .collect(Collectors.joining(", ")),
                LinkedHashMap::new,
                Collectors.toList()));
  }

  private String keyLabel(int key) {
    String name = experiment.keys().get(key);
    return name.equals("alpha") ? "α" : name.equals("every") ? "message period (every)" : name;
  }

  private static String value(Summary summary, int key) {
    return summary.combination().values().get(key);
  }
}
