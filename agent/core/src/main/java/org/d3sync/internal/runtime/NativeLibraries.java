package org.d3sync.internal.runtime;

import org.d3sync.internal.hal.linux.NativeCode;
import org.sqlite.SQLiteJDBCLoader;

/** Loads native code for a node and for the lab alike. */
public final class NativeLibraries {
  private NativeLibraries() {}

  /**
   * Loads SQLite's code from a private folder, unless that is done.
   *
   * @throws HardwareException when no folder will do, or the code does not load
   */
  public static void loadSqlite() {
    NativeCode.SQLITE.load(
        () -> {
          try {
            SQLiteJDBCLoader.initialize();
          } catch (Exception e) {
            throw new LinkageError(e.getMessage(), e);
          }
        });
  }
}
