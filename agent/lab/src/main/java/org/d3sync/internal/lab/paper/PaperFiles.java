package org.d3sync.internal.lab.paper;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;
import org.d3sync.internal.lab.table.CsvOutput;

/** A folder for the plots and the numbers behind them. */
public final class PaperFiles {
  private static final List<String> POINT_COLUMNS =
      List.of(
          "nodes",
          "slots",
          "alpha",
          "runs",
          "stuck",
          "mean",
          "standard_deviation",
          "standard_error");
  private static final List<String> COMPARISON_COLUMNS =
      List.of("reference", "reference_standard_error", "distance", "agrees");

  private final Path folder;

  /** Creates the folder now, so that a bad path is refused before the work is done. */
  public PaperFiles(Path folder) {
    this.folder = folder;
    try {
      Files.createDirectories(folder);
      if (!Files.isWritable(folder)) {
        throw new AccessDeniedException(folder.toString());
      }
    } catch (FileAlreadyExistsException e) {
      throw new InputException(e.getFile() + " is not a folder. Choose another path", e);
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(folder, e);
    }
  }

  /** Creates or replaces the files, and returns their paths. */
  public List<Path> write(PaperResults results) {
    Map<String, String> files = new LinkedHashMap<>();
    for (Trace trace : results.convergence()) {
      String name = "convergence-n" + trace.nodes() + "-l" + trace.slots();
      files.put(name + ".svg", Plots.convergence(trace));
      files.put(name + ".csv", CsvOutput.text(traceColumns(trace), rows(trace)));
    }
    files.put("interactions-by-slots.svg", Plots.bySlots(results.bySlots()));
    files.put(
        "interactions-by-slots.csv",
        CsvOutput.text(POINT_COLUMNS, results.bySlots().stream().map(PaperFiles::row)));
    files.put(
        "worst-case.svg",
        Plots.worstCase(results.worstCase().stream().map(Comparison::point).toList()));
    files.put("worst-case.csv", csv(results.worstCase()));
    files.put("random-starts.csv", csv(results.randomStarts()));
    Lemma1 lemma = results.lemma1();
    files.put("lemma-1.svg", Plots.lemma1(lemma));
    files.put(
        "lemma-1.csv",
        CsvOutput.text(
            joined(List.of("rounding"), traceColumns(lemma.rounded())),
            Stream.concat(
                rows(lemma.rounded()).map(row -> joined(List.of("plain"), row)),
                rows(lemma.dithered()).map(row -> joined(List.of("dithered"), row)))));
    files.forEach(this::write);
    return files.keySet().stream().map(folder::resolve).toList();
  }

  private void write(String name, String text) {
    Path file = folder.resolve(name);
    try {
      Files.writeString(file, text);
    } catch (IOException e) {
      throw OutputFiles.cannotWrite(file, e);
    }
  }

  private static String csv(List<Comparison> comparisons) {
    return CsvOutput.text(
        joined(POINT_COLUMNS, COMPARISON_COLUMNS), comparisons.stream().map(PaperFiles::row));
  }

  private static List<Object> row(Comparison comparison) {
    return joined(
        row(comparison.point()),
        List.of(
            fixed(comparison.reference().mean()),
            fixed(comparison.reference().standardError()),
            String.format(Locale.ROOT, "%.2f", comparison.distance()),
            comparison.agrees()));
  }

  private static List<Object> row(Point point) {
    Sample sample = point.sample();
    return List.of(
        point.nodes(),
        point.slots(),
        point.alpha(),
        sample.runs(),
        sample.stuck(),
        fixed(sample.mean()),
        fixed(sample.standardDeviation()),
        fixed(sample.standardError()));
  }

  private static String fixed(double value) {
    return String.format(Locale.ROOT, "%.4f", value);
  }

  private static List<String> traceColumns(Trace trace) {
    return joined(
        List.of("interaction"),
        IntStream.range(0, trace.nodes()).mapToObj(node -> "gap_" + node).toList());
  }

  private static Stream<List<Integer>> rows(Trace trace) {
    return IntStream.rangeClosed(0, trace.interactions())
        .mapToObj(i -> joined(List.of(i), trace.gaps().get(i)));
  }

  private static <T> List<T> joined(List<? extends T> first, List<? extends T> second) {
    return Stream.<T>concat(first.stream(), second.stream()).toList();
  }
}
