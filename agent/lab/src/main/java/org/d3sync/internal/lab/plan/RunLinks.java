package org.d3sync.internal.lab.plan;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.Stored;

/**
 * The links that a stored run had at its end.
 *
 * @param names of the nodes, in the order of their numbers in the table
 * @param gateways the names of those that were gateways
 */
public record RunLinks(List<String> names, List<String> gateways, String csv) {
  public static RunLinks of(RunStore store, long id) {
    Stored.Run run =
        store
            .find(id)
            .orElseThrow(
                () ->
                    new InputException(
                        "there is no run "
                            + id
                            + " in "
                            + store.file()
                            + ". See `d3sync runs list`"));
    Stored.Moment end = store.window(run, run.lastFrame(), run.lastFrame()).moment();
    List<Stored.Link> links = end.links().stream().filter(link -> !link.lost()).toList();
    if (links.isEmpty()) {
      throw new InputException(
          "run " + id + " has no links at its end. Only a mesh's run has them, so choose another");
    }
    List<String> names =
        Stream.concat(
                end.sites().stream().map(Stored.Site::name),
                links.stream().flatMap(link -> Stream.of(link.a(), link.b())))
            .distinct()
            .sorted()
            .toList();
    StringBuilder csv = new StringBuilder("src,dst,pdr\n");
    // A row for each node keeps those in the table that have lost every link.
    List<Integer> alone =
        IntStream.range(0, names.size())
            .filter(
                node ->
                    links.stream()
                        .noneMatch(link -> List.of(link.a(), link.b()).contains(names.get(node))))
            .boxed()
            .toList();
    alone.forEach(node -> csv.append(node + "," + (node + 1) % names.size() + ",0\n"));
    for (Stored.Link link : links) {
      int a = names.indexOf(link.a());
      int b = names.indexOf(link.b());
      csv.append(a + "," + b + "," + link.forwardRatio() + "\n")
          .append(b + "," + a + "," + link.backRatio() + "\n");
    }
    return new RunLinks(
        names,
        end.sites().stream()
            .filter(Stored.Site::isGateway)
            .map(Stored.Site::name)
            .distinct()
            .toList(),
        csv.toString());
  }
}
