package org.d3sync.internal.sim;

import java.util.List;
import java.util.function.Consumer;

/**
 * A graph of links. A packet arrives over each of its sender's links with that link's probability,
 * and disturbs only where it arrives.
 */
final class GraphMedium implements Medium {
  private final Links links;

  GraphMedium(Links links) {
    this.links = links;
  }

  @Override
  public void spread(Transmission packet, Consumer<Presence> present) {
    for (RadioLink link : links.from(packet.sender())) {
      RadioLink.Quality quality = link.qualityAt(packet.signal.frequencyHz());
      if (links.isOpen(link.from(), link.to()) && links.draw(quality.pdr())) {
        double rssiDbm = quality.rssiDbm().orElse(Presence.UNKNOWN_DBM) + links.gainDb(link.from());
        boolean isAudible = !links.losesAll(link.from(), link.to());
        present.accept(
            new Presence(packet, link.to(), isAudible, isAudible && link.isSteady(), rssiDbm));
      }
    }
  }

  /** A measured strength says nothing against one that is not known. */
  @Override
  public boolean survives(Presence wanted, List<Presence> rivals) {
    for (Presence rival : rivals) {
      if (Double.isNaN(wanted.rssiDbm) != Double.isNaN(rival.rssiDbm)
          || links.rssiDbm(wanted) - links.rssiDbm(rival) < Links.CAPTURE_DB) {
        return false;
      }
    }
    return true;
  }
}
