package org.d3sync.internal.lab.broker;

import org.apache.activemq.artemis.core.security.SecurityAuth;
import org.apache.activemq.artemis.core.server.Queue;
import org.apache.activemq.artemis.core.server.plugin.ActiveMQServerQueuePlugin;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns when a session ends while messages wait for it. */
final class SessionWatch implements ActiveMQServerQueuePlugin {
  private static final Logger LOG = LoggerFactory.getLogger(SessionWatch.class);

  @Override
  public void beforeDestroyQueue(
      Queue queue,
      SecurityAuth session,
      boolean checkConsumerCount,
      boolean removeConsumers,
      boolean autoDeleteAddress) {
    if (queue.isDurable() && queue.getMessageCount() > 0) {
      LOG.warn(
          "the embedded broker drops {} messages of the subscription {}, whose session has expired or was ended by its client",
          queue.getMessageCount(),
          BacklogTrimmer.nameOf(queue));
    }
  }
}
