package org.d3sync.internal.recording;

import java.io.IOException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The disk's side of a recording. Each block is on the disk before the next is written, so a power
 * cut can tear only the last.
 */
final class BlockWriter {
  private static final int END_BYTES = Blocks.OVERHEAD_BYTES + 1;

  private final byte[] header;
  private final ByteRing ring;
  private final Journal journal;
  private final Disk disk;
  private final Consumer<String> warnings;
  private final byte[] payload = new byte[Blocks.MAX_PAYLOAD_BYTES];
  private long roomBytes;
  private int blocks;
  private boolean finished;

  BlockWriter(
      byte[] header,
      ByteRing ring,
      Journal journal,
      Disk disk,
      long limitBytes,
      Consumer<String> warnings) {
    this.header = header;
    this.ring = ring;
    this.journal = journal;
    this.disk = disk;
    this.warnings = warnings;
    roomBytes = limitBytes - END_BYTES;
  }

  /** Writes what has gathered, and returns whether the recording goes on. */
  boolean drain() {
    if (finished) {
      return false;
    }
    try {
      Ending ending = writeEntries();
      if (ending != null) {
        finish(ending);
      }
    } catch (IOException e) {
      finished = true;
      journal.end(Ending.CUT_OFF);
      warn("it cannot be written (" + e.getMessage() + "). Make room, or check the disk");
    }
    if (finished) {
      closeDisk();
    }
    return !finished;
  }

  private @Nullable Ending writeEntries() throws IOException {
    if (blocks == 0) {
      append(Blocks.preamble());
      append(Blocks.block(Blocks.HEADER, blocks++, header, header.length));
    }
    // Read before the ring, so that all entries from before the end are seen.
    Ending ending = journal.ending();
    int length;
    do {
      length = ring.take(payload);
      int fitting = (int) Math.max(0, Math.min(length, roomBytes - Blocks.OVERHEAD_BYTES));
      if (fitting > 0) {
        append(Blocks.block(Blocks.ENTRIES, blocks++, payload, fitting));
      }
      if (fitting < length) {
        return Ending.SIZE_LIMIT;
      }
    } while (length == payload.length);
    return ending;
  }

  private void finish(Ending ending) throws IOException {
    finished = true;
    journal.end(ending);
    append(Blocks.block(Blocks.END, blocks++, new byte[] {(byte) ending.code}, 1));
    if (ending == Ending.SIZE_LIMIT) {
      warn("it has reached its size limit. Raise --record-limit to record for longer");
    } else if (ending == Ending.SLOW_DISK) {
      warn("the disk fell too far behind. Record to a faster or less busy disk");
    }
  }

  private void append(byte[] bytes) throws IOException {
    disk.append(bytes);
    roomBytes -= bytes.length;
  }

  private void warn(String why) {
    warnings.accept("the recording has stopped: " + why + ". The agent goes on");
  }

  private void closeDisk() {
    try {
      disk.close();
    } catch (IOException e) {
      warnings.accept("the recording could not be closed: " + e.getMessage());
    }
  }
}
