package org.d3sync.internal.recording;

import java.nio.charset.StandardCharsets;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.hal.Radio;
import org.d3sync.internal.hal.Reception;

/** A radio that notes what it is told, what it answers and how it fails. */
record RecordedRadio(Radio radio, Journal journal) implements Radio {
  // Linked ahead: at its first use a lambda would allocate, and make the first beacon late.
  private static final Consumer<Radio> START = Radio::start;
  private static final Consumer<Radio> TRANSMIT = Radio::transmit;
  private static final Consumer<Radio> CANCEL = Radio::cancel;
  private static final Consumer<Radio> STOP = Radio::stop;
  private static final Consumer<Radio> KEEP_UP = Radio::keepUp;
  private static final ToLongFunction<Radio> UPKEEP = Radio::upkeepNanos;
  private static final ToLongFunction<Radio> SENDING = RecordedRadio::sending;
  private static final ToLongFunction<Radio> DEADLINE = Radio::pollDeadlineNanos;

  @Override
  public void start() {
    command(Kind.RADIO_START, START);
  }

  @Override
  public void load(byte[] packet, int length) {
    journal.decision(Kind.LOAD, 0, packet, length);
    try {
      radio.load(packet, length);
    } catch (RuntimeException e) {
      throw noted(e);
    }
    journal.noArrival(Kind.RADIO_FAULT);
  }

  @Override
  public void transmit() {
    command(Kind.TRANSMIT, TRANSMIT);
  }

  @Override
  public void cancel() {
    command(Kind.CANCEL, CANCEL);
  }

  @Override
  public boolean isSending() {
    return ask(Kind.SENDING, SENDING) != 0;
  }

  @Override
  public boolean poll(Reception into) {
    journal.decision(Kind.POLL);
    boolean received;
    try {
      received = radio.poll(into);
    } catch (RuntimeException e) {
      throw noted(e);
    }
    journal.noArrival(Kind.RADIO_FAULT);
    if (received) {
      long rssi = Entry.numberOfRssi(into.rssiDbm());
      journal.arrival(Kind.PACKET, into.startNanos(), rssi, into.bytes(), into.length());
    }
    return received;
  }

  @Override
  public long pollDeadlineNanos() {
    return ask(Kind.POLL_DEADLINE, DEADLINE);
  }

  @Override
  public void stop() {
    command(Kind.RADIO_STOP, STOP);
  }

  @Override
  public void tune(long frequencyHz) {
    journal.decision(Kind.TUNE, frequencyHz, null, 0);
    try {
      radio.tune(frequencyHz);
    } catch (RuntimeException e) {
      throw noted(e);
    }
    journal.noArrival(Kind.RADIO_FAULT);
  }

  @Override
  public long upkeepNanos() {
    return ask(Kind.UPKEEP_DUE, UPKEEP);
  }

  @Override
  public void keepUp() {
    command(Kind.UPKEEP, KEEP_UP);
  }

  private static long sending(Radio radio) {
    return radio.isSending() ? 1 : 0;
  }

  private void command(Kind kind, Consumer<Radio> call) {
    journal.decision(kind);
    try {
      call.accept(radio);
    } catch (RuntimeException e) {
      throw noted(e);
    }
    journal.noArrival(Kind.RADIO_FAULT);
  }

  private long ask(Kind kind, ToLongFunction<Radio> question) {
    long answer;
    try {
      answer = question.applyAsLong(radio);
    } catch (RuntimeException e) {
      throw noted(e);
    }
    journal.noArrival(Kind.RADIO_FAULT);
    return journal.reading(kind, answer);
  }

  private RuntimeException noted(RuntimeException e) {
    if (e instanceof HardwareException) {
      byte[] message = String.valueOf(e.getMessage()).getBytes(StandardCharsets.UTF_8);
      journal.arrival(Kind.RADIO_FAULT, Entry.NO_TIME, 0, message, message.length);
    } else {
      journal.end(Ending.DRIVER_CRASH);
    }
    return e;
  }
}
