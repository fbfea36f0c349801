package org.d3sync.internal.lab.air;

import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Runs an {@link AirServer} on a thread of its own, and lends that thread to another. */
final class AirThread implements AutoCloseable {
  private final AirServer server;
  private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();
  private volatile boolean closed;

  AirThread(AirServer server, Runnable prioritise) {
    this.server = server;
    Thread thread = new Thread(() -> run(prioritise), "air");
    thread.setDaemon(true);
    thread.start();
  }

  private void run(Runnable prioritise) {
    try (server) {
      prioritise.run();
      while (!closed) {
        server.serve(() -> !closed && tasks.isEmpty());
        for (Runnable task = tasks.poll(); task != null; task = tasks.poll()) {
          task.run();
        }
      }
    } catch (RuntimeException | Error e) {
      ended.completeExceptionally(e);
    }
    ended.complete(null);
  }

  /** Runs a task that may touch the simulation, at the present, and waits for it. */
  void call(Runnable task) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    post(
        () -> {
          task.run();
          done.complete(null);
        });
    await(done);
  }

  /** As {@link #call}, without waiting. */
  void post(Runnable task) {
    tasks.add(task);
    server.wake();
  }

  boolean isRunning() {
    return !ended.isDone();
  }

  /** Waits for something that the air's thread completes, or throws what ended that thread. */
  void await(CompletableFuture<?> outcome) {
    try {
      CompletableFuture.anyOf(outcome, ended).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }

  @Override
  public void close() {
    closed = true;
    server.wake();
    ended.exceptionally(reportedAlready -> null).join();
  }
}
