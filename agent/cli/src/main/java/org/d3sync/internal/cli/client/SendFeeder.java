package org.d3sync.internal.cli.client;

import com.google.gson.JsonObject;
import java.io.IOException;
import java.util.Base64;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.control.AgentConnection;
import org.jspecify.annotations.Nullable;

/** Writes send requests on a thread of its own, so that they run ahead of their outcomes. */
final class SendFeeder {
  /** The lengths of the messages that await their outcome. The socket's buffer bounds them. */
  final Queue<Integer> unconfirmed = new ConcurrentLinkedQueue<>();

  private volatile boolean done;
  private volatile @Nullable InputException fault;

  /** The template is a request that lacks only its content. */
  void start(MessageSource source, JsonObject template, AgentConnection agent) {
    Thread thread = new Thread(() -> feed(source, template, agent), "stdin");
    thread.setDaemon(true);
    thread.start();
  }

  private void feed(MessageSource source, JsonObject request, AgentConnection agent) {
    try {
      for (byte[] message = source.next(); message != null; message = source.next()) {
        unconfirmed.add(message.length);
        request.addProperty("base64", Base64.getEncoder().encodeToString(message));
        if (!agent.write(request)) {
          break;
        }
      }
    } catch (IOException e) {
      fault = new InputException("cannot read the standard input: " + e.getMessage(), e);
    } catch (InputException e) {
      fault = e;
    }
    done = true;
  }

  /** Returns whether the input has ended and each message has had its outcome. */
  boolean isFinished() {
    return done && unconfirmed.isEmpty();
  }

  /** Returns what ended the input early, or null. */
  @Nullable InputException fault() {
    return fault;
  }
}
