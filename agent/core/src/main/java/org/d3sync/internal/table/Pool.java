package org.d3sync.internal.table;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Objects that are used again and again. It makes a new one only when it has none to spare. */
public final class Pool<T> {
  private final Supplier<T> maker;
  private final Deque<T> spare;

  /** It begins with as many as most nodes ever need. */
  public Pool(int usual, Supplier<T> maker) {
    this.maker = maker;
    spare = new ArrayDeque<>(usual);
    Stream.generate(maker).limit(usual).forEach(spare::push);
  }

  /** The object is as it was when it was released. */
  public T take() {
    return spare.isEmpty() ? maker.get() : spare.pop();
  }

  public void release(T used) {
    spare.push(used);
  }
}
