package org.d3sync.internal.cli.init;

import com.google.gson.Gson;
import com.google.gson.JsonParseException;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.d3sync.internal.config.draft.NodeDraft;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.lab.broker.NodeLogin;

/**
 * All that one Pi needs to join a lab. It holds secrets, so it is never an argument or logged.
 *
 * @param certificate the broker's, as PEM
 * @param keys the text of the network's key file
 */
record Invitation(String url, NodeLogin login, String password, String certificate, String keys) {
  private static final String PREFIX = "d3sync-invitation-1:";
  private static final int MAX_BYTES = 16 << 10;
  private static final Gson GSON = new Gson();

  /** Returns it as one line. */
  String write() {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    // Its checksum tells a line that was pasted in part.
    try (OutputStream out = new GZIPOutputStream(bytes)) {
      out.write(GSON.toJson(this).getBytes(StandardCharsets.UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return PREFIX
        + Base64.getUrlEncoder().withoutPadding().encodeToString(bytes.toByteArray())
        + ":end";
  }

  /** Takes the line also where mail or an editor has broken it, or set it among other text. */
  static Invitation read(String text) {
    int start = text.indexOf(PREFIX);
    if (start < 0) {
      throw new InputException(
          "that is no invitation. On the dashboard's host, run `sudo d3sync invite NAME`, and paste the line that starts with "
              + PREFIX);
    }
    String code =
        text.substring(start + PREFIX.length())
            .replaceAll("\\s", "")
            .replaceFirst("(?s)[^\\w-].*", "");
    try (InputStream in =
        new GZIPInputStream(
            Base64.getUrlDecoder()
                .wrap(new ByteArrayInputStream(code.getBytes(StandardCharsets.UTF_8))))) {
      return GSON.fromJson(
          new String(in.readNBytes(MAX_BYTES), StandardCharsets.UTF_8), Invitation.class);
    } catch (IOException | JsonParseException e) {
      throw new InputException("the invitation is cut short or damaged. Copy its whole line again");
    }
  }

  NodeDraft fillIn(NodeDraft draft) {
    NodeDraft joined =
        draft
            .withText("node", "name", login.node())
            .withText("network", "name", login.network())
            .withText("mqtt", "url", url)
            .withText("mqtt", "username", login.username());
    return login.isGateway() ? joined.withValue("mqtt", "gateway", "true") : joined;
  }

  @Override
  public String toString() {
    return "an invitation for " + login.username();
  }
}
