package org.d3sync.internal.config.syntax;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import org.d3sync.internal.text.Printable;

/** Reads a small text file, whichever editor saved it. */
public final class TextFile {
  static final int MAX_BYTES = 256 * 1024;

  /** Stands for bytes that are not valid in the file's encoding. */
  static final char UNDECODABLE = '\uFFFD';

  private TextFile() {}

  /** Returns the text with line feeds for line ends and no byte-order mark. */
  static String read(Path file) {
    return decode(bytesOf(file));
  }

  /** Does the same for bytes that are read already. */
  public static String decode(byte[] bytes) {
    String text = new String(bytes, charsetOf(bytes));
    return text.replaceAll("\r\r?\n|\r", "\n").replaceAll("(?m)^\uFEFF+", "");
  }

  private static byte[] bytesOf(Path file) {
    String name = Printable.revealed(file);
    if (Files.isDirectory(file)) {
      throw new InputException(name + ": this is a directory. Name a TOML file");
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new InputException(
            name + ": larger than the limit of " + MAX_BYTES / 1024 + " KiB. Check the path");
      }
      return bytes;
    } catch (NoSuchFileException e) {
      throw new InputException(name + ": no such file. Check the path", e);
    } catch (AccessDeniedException e) {
      throw new InputException(name + ": permission denied. Let this user read the file", e);
    } catch (IOException e) {
      throw new InputException(
          name + ": cannot be read: " + Printable.revealed(e.getMessage() + ""), e);
    }
  }

  /** Goes by the byte-order mark, or by the zero bytes of a first character that is ASCII. */
  private static Charset charsetOf(byte[] bytes) {
    String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (start.matches("fffe0000|..000000")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.matches("0000feff|000000..")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.matches("fffe.*|..00.*")) {
      return StandardCharsets.UTF_16LE;
    }
    return start.matches("feff.*|00.*") ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_8;
  }
}
