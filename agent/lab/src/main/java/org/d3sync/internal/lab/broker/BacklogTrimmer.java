package org.d3sync.internal.lab.broker;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.WeakHashMap;
import org.apache.activemq.artemis.core.postoffice.QueueBinding;
import org.apache.activemq.artemis.core.server.ActiveMQServer;
import org.apache.activemq.artemis.core.server.MessageReference;
import org.apache.activemq.artemis.core.server.Queue;
import org.apache.activemq.artemis.utils.collections.LinkedListIterator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Drops the oldest messages of the subscribers that are furthest behind. A broker that is full
 * drops new messages for everyone, so one absent subscriber would otherwise silence it.
 */
final class BacklogTrimmer implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(BacklogTrimmer.class);

  private final ActiveMQServer server;
  private final long maxBytes;
  private final long maxBytesOfOne;
  private final Set<Queue> warnedOf = Collections.newSetFromMap(new WeakHashMap<>());

  BacklogTrimmer(ActiveMQServer server, long maxBytes, long maxBytesOfOne) {
    this.maxBytesOfOne = maxBytesOfOne;
    this.server = server;
    this.maxBytes = maxBytes;
  }

  @Override
  public void run() {
    try {
      boolean hasDropped = true;
      while (hasDropped && server.getPagingManager().getGlobalSize() > maxBytesOfOne) {
        hasDropped = trimLongest();
      }
    } catch (Exception e) {
      LOG.warn("the embedded broker could not shorten a subscriber's backlog: {}", e.toString());
    }
  }

  private boolean trimLongest() throws Exception {
    Queue longest = null;
    for (var binding : server.getPostOffice().getAllBindings().toList()) {
      // A retained message is alone in its queue.
      if (binding instanceof QueueBinding each
          && each.getQueue().getMessageCount() - each.getQueue().getDeliveringCount() > 1
          && (longest == null
              || each.getQueue().getPersistentSize() > longest.getPersistentSize())) {
        longest = each.getQueue();
      }
    }
    if (longest == null
        || (longest.getPersistentSize() <= maxBytesOfOne
            && server.getPagingManager().getGlobalSize() <= maxBytes)) {
      return false;
    }
    if (warnedOf.add(longest)) {
      LOG.warn(
          "the embedded broker is dropping the oldest messages of the subscription {}, which is absent or too slow."
              + " Start that reader, or connect once with its client ID and a clean session",
          nameOf(longest));
    }
    boolean hasDropped = false;
    for (long id : oldestOf(longest)) {
      hasDropped |= longest.deleteReference(id);
    }
    return hasDropped;
  }

  /** Returns the IDs of an eighth of its messages. */
  private static List<Long> oldestOf(Queue queue) {
    long count = 1 + queue.getMessageCount() / 8;
    List<Long> ids = new ArrayList<>();
    try (LinkedListIterator<MessageReference> each = queue.iterator()) {
      while (ids.size() < count && each.hasNext()) {
        ids.add(each.next().getMessageID());
      }
    }
    return ids;
  }

  static String nameOf(Queue queue) {
    return queue.getName().toString().replaceAll("\\p{Cntrl}", "?");
  }
}
