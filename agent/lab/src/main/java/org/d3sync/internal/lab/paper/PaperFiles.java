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
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.config.syntax.OutputFiles;

/** A folder for the plots and the numbers behind them. */
public final class PaperFiles {
  private static final String POINT_COLUMNS =
      "nodes,slots,alpha,runs,stuck,mean,standard_deviation,standard_error";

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
      files.put(name + ".csv", csv(traceColumns(trace), rows(trace)));
    }
    files.put("interactions-by-slots.svg", Plots.bySlots(results.bySlots()));
    files.put(
        "interactions-by-slots.csv",
        csv(POINT_COLUMNS, results.bySlots().stream().map(PaperFiles::row)));
    files.put(
        "worst-case.svg",
        Plots.worstCase(results.worstCase().stream().map(Comparison::point).toList()));
    files.put("worst-case.csv", csv(results.worstCase()));
    files.put("random-starts.csv", csv(results.randomStarts()));
    Lemma1 lemma = results.lemma1();
    files.put("lemma-1.svg", Plots.lemma1(lemma));
    files.put(
        "lemma-1.csv",
        csv(
            "rounding," + traceColumns(lemma.rounded()),
            Stream.concat(
                rows(lemma.rounded()).map(row -> "plain," + row),
                rows(lemma.dithered()).map(row -> "dithered," + row))));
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

  private static String csv(String columns, Stream<String> rows) {
    return rows.collect(Collectors.joining("\n", columns + "\n", "\n"));
  }

  private static String csv(List<Comparison> comparisons) {
    return csv(
        POINT_COLUMNS + ",reference,reference_standard_error,distance,agrees",
        comparisons.stream()
            .map(
                each ->
                    String.format(
                        Locale.ROOT,
                        "%s,%.4f,%.4f,%.2f,%b",
                        row(each.point()),
                        each.reference().mean(),
                        each.reference().standardError(),
                        each.distance(),
                        each.agrees())));
  }

  private static String row(Point point) {
    Sample sample = point.sample();
    return String.format(
        Locale.ROOT,
        "%d,%d,%s,%d,%b,%.4f,%.4f,%.4f",
        point.nodes(),
        point.slots(),
        point.alpha(),
        sample.runs(),
        sample.stuck(),
        sample.mean(),
        sample.standardDeviation(),
        sample.standardError());
  }

  private static String traceColumns(Trace trace) {
    return IntStream.range(0, trace.nodes())
        .mapToObj(node -> "gap_" + node)
        .collect(Collectors.joining(",", "interaction,", ""));
  }

  private static Stream<String> rows(Trace trace) {
    return IntStream.rangeClosed(0, trace.interactions())
        .mapToObj(
            i ->
                trace.gaps().get(i).stream()
                    .map(String::valueOf)
                    .collect(Collectors.joining(",", i + ",", "")));
  }
}
