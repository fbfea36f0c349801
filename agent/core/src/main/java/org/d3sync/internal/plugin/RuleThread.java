package org.d3sync.internal.plugin;

import java.util.concurrent.locks.LockSupport;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.mac.ring.RuleQuestion;

/** Runs a real node's rule on a thread of its own, for which the timing thread never waits. */
public final class RuleThread implements RulePort, AutoCloseable {
  private final RuleCaller caller;
  private final Runnable onAnswer;
  private final Thread thread = new Thread(this::serve, "d3sync-rule");

  // These two belong to the rule's thread while it is busy, and else to the timing thread.
  private final RuleQuestion question = new RuleQuestion(NetworkSettings.MAX_SLOTS);
  private long answer = PENDING;

  private volatile boolean busy;
  private volatile boolean closed;

  /** Whether the rule got the last question. Only for the timing thread. */
  private boolean taken;

  private RuleThread(Plugins plugins, long seed, Runnable onAnswer) {
    caller = new RuleCaller(plugins, seed);
    this.onAnswer = onAnswer;
  }

  /**
   * Starts the thread. Call it before the caller takes real-time priority, which the thread would
   * inherit.
   */
  public static RuleThread start(Plugins plugins, long seed, Runnable onAnswer) {
    RuleThread port = new RuleThread(plugins, seed, onAnswer);
    port.thread.setDaemon(true);
    port.thread.start();
    return port;
  }

  @Override
  public boolean ask(RuleQuestion asked) {
    taken = !busy;
    if (taken) {
      question.copyFrom(asked);
      busy = true;
      LockSupport.unpark(thread);
    }
    return taken;
  }

  @Override
  public long poll() {
    return taken && !busy ? answer : PENDING;
  }

  private void serve() {
    while (!closed) {
      if (busy) {
        answer = caller.answer(question);
        busy = false;
        onAnswer.run();
      } else {
        // A rule may have left the flag set, with which parking would return at once.
        Thread.interrupted();
        LockSupport.park(this);
      }
    }
  }

  /** Does not wait for a rule that is still at work. */
  @Override
  public void close() {
    closed = true;
    thread.interrupt();
  }
}
