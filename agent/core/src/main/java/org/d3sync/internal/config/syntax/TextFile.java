package org.d3sync.internal.config.syntax;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.XmlStreamReader;
import org.d3sync.internal.text.Printable;

/** Reads a small text file, whichever editor saved it. */
public final class TextFile {
  static final int MAX_BYTES = 256 * 1024;

  /** Stands for bytes that are not valid in the file's encoding. */
  public static final char UNDECODABLE = '\uFFFD';

  private TextFile() {}

  /**
   * Reads UTF-8, or the encoding that a byte-order mark names, and drops the mark. In spite of its
   * name, the library's reader takes any text.
   */
  public static Reader reader(InputStream in) throws IOException {
    return XmlStreamReader.builder().setInputStream(in).get();
  }

  /** Returns the text with line feeds for line ends. Joined files may have a mark in any line. */
  public static String decode(byte[] bytes) throws IOException {
    String text = IOUtils.toString(reader(new ByteArrayInputStream(bytes)));
    return text.replaceAll("\r\r?\n|\r", "\n").replaceAll("(?m)^\uFEFF+", "");
  }

  static String read(Path file) {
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
      return decode(bytes);
    } catch (NoSuchFileException e) {
      throw new InputException(name + ": no such file. Check the path", e);
    } catch (AccessDeniedException e) {
      throw new InputException(name + ": permission denied. Let this user read the file", e);
    } catch (IOException e) {
      throw new InputException(
          name + ": cannot be read: " + Printable.revealed(e.getMessage() + ""), e);
    }
  }
}
