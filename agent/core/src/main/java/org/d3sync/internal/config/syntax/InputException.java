package org.d3sync.internal.config.syntax;

/** The user's input is at fault. The message names the place, the cause and the cure. */
public final class InputException extends RuntimeException {
  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }
}
