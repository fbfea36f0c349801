package org.d3sync.internal.plugin;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.d3sync.internal.config.plugin.Plugins;
import org.d3sync.internal.config.syntax.Durations;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.mac.ring.RulePort;
import org.d3sync.internal.mac.ring.RuleQuestion;

/**
 * Runs a simulated node's rule in no virtual time, so that results do not depend on the machine.
 * The rule has a thread all the same, so that one that never returns cannot hang the simulation.
 */
public final class InstantRule implements RulePort {
  /** The wait is counted in short parts, so that a stop in a debugger uses up only one. */
  private static final int WAITS = 100;

  private static final long WAIT_MILLIS = 100;

  private static final ExecutorService THREADS =
      Executors.newCachedThreadPool(
          task -> {
            Thread thread = new Thread(task, "d3sync-rule");
            thread.setDaemon(true);
            return thread;
          });

  private final RuleCaller caller;
  private final long waitMillis;
  private long answer = PENDING;

  public InstantRule(Plugins plugins, long seed) {
    this(plugins, seed, WAIT_MILLIS);
  }

  InstantRule(Plugins plugins, long seed, long waitMillis) {
    caller = new RuleCaller(plugins, seed);
    this.waitMillis = waitMillis;
  }

  /** Waits for the answer, and throws an {@link InputException} if none comes. */
  @Override
  public boolean ask(RuleQuestion question) {
    Future<Long> call = THREADS.submit(() -> caller.answer(question));
    for (int waits = 0; waits < WAITS; waits++) {
      if (await(call)) {
        return true;
      }
    }
    call.cancel(true);
    throw new InputException(
        "the rule %s gave no answer in %s. Look for an endless loop or a wait in its move()"
            .formatted(question.rule, Durations.format(WAITS * waitMillis * 1_000_000)));
  }

  private boolean await(Future<Long> call) {
    try {
      answer = call.get(waitMillis, TimeUnit.MILLISECONDS);
      return true;
    } catch (TimeoutException e) {
      return false;
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    }
  }

  @Override
  public long poll() {
    return answer;
  }
}
