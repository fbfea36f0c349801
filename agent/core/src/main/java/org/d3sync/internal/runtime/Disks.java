package org.d3sync.internal.runtime;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.d3sync.internal.hal.HardwareException;
import org.d3sync.internal.store.Disk;
import org.d3sync.internal.store.NoDisk;
import org.d3sync.internal.store.SqliteDisk;

/** Opens a real node's store. */
final class Disks {
  private static final Path BOOT_ID = Path.of("/proc/sys/kernel/random/boot_id");

  private Disks() {}

  static Disk open(Path folder) {
    try {
      NativeLibraries.loadSqlite();
    } catch (HardwareException e) {
      return new NoDisk("refuses reliable messages, because " + e.getMessage());
    }
    return SqliteDisk.open(folder, boot());
  }

  /** On Linux, {@link System#nanoTime} counts from the boot. Elsewhere each start counts as one. */
  private static Disk.Boot boot() {
    try {
      return new Disk.Boot(
          UUID.fromString(Files.readString(BOOT_ID).strip()).getLeastSignificantBits(), 0);
    } catch (IOException notLinux) {
      return new Disk.Boot(UUID.randomUUID().getLeastSignificantBits(), System.nanoTime());
    }
  }
}
