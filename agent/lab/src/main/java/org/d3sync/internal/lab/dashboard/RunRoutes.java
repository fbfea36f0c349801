package org.d3sync.internal.lab.dashboard;

import com.google.gson.JsonObject;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.d3sync.internal.lab.change.Outcome;
import org.d3sync.internal.lab.store.RunStore;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;

/** The routes of stored runs. What changes a run is guarded like a control. */
final class RunRoutes {
  private static final int MAX_NAME_CHARS = 80;
  private static final int MAX_NOTE_CHARS = 4000;

  private record Listing(
      int schema, Views.Storage storage, Views.Controls controls, List<JsonObject> runs) {}

  private final LabModel model;
  private final Guard guard;
  private final Views.Controls controls;
  private final @Nullable RunWriter writer;

  RunRoutes(LabModel model, Guard guard, Views.Controls controls, @Nullable RunWriter writer) {
    this.model = model;
    this.guard = guard;
    this.controls = controls;
    this.writer = writer;
  }

  void addTo(RoutesConfig routes) {
    routes.get("/api/runs", this::list);
    routes.get("/api/runs/{id}", this::sendWindow);
    routes.get("/api/runs/{id}/export.zip", this::export);
    routes.post("/api/runs/new", this::beginAnother);
    routes.post("/api/runs/{id}/label", this::label);
    routes.post("/api/runs/{id}/delete", this::delete);
  }

  Views.Storage storage() {
    return writer == null
        ? new Views.Storage(null, null)
        : new Views.Storage(writer.store().file().toString(), writer.problem());
  }

  private void list(Context request) {
    List<JsonObject> runs = new ArrayList<>();
    if (writer != null) {
      Set<Long> recording = writer.recording();
      for (Stored.Run run : writer.store().list()) {
        JsonObject json = run.toJson();
        json.addProperty("recording", recording.contains(run.id()));
        runs.add(json);
      }
    }
    Dashboard.send(request, new Listing(Views.SCHEMA, storage(), controls, runs));
  }

  private void sendWindow(Context request) {
    Stored.Run run = run(request);
    long first = count(request, "from", run.firstFrame());
    long frames = count(request, "frames", RunStore.MAX_WINDOW_FRAMES);
    if (frames < 1 || frames > RunStore.MAX_WINDOW_FRAMES) {
      throw Refusal.badRequest("frames must be from 1 to " + RunStore.MAX_WINDOW_FRAMES);
    }
    Dashboard.send(request, store().window(run, first, first + frames - 1));
  }

  private static long count(Context request, String key, long otherwise) {
    String text = request.queryParam(key);
    if (text != null && !isCount(text)) {
      throw Refusal.badRequest(key + " must be a whole number, 0 or more");
    }
    return text == null ? otherwise : Long.parseLong(text);
  }

  private static boolean isCount(String text) {
    return text.matches("[0-9]{1,16}");
  }

  private void export(Context request) throws IOException {
    Stored.Run run = run(request);
    request.header("Content-Disposition", "attachment; filename=\"" + run.exportName() + '"');
    store().export(run, request.contentType("application/zip").res().getOutputStream());
  }

  private void beginAnother(Context request) throws IOException {
    String network = model.resolve(body(request, "network").textOrNull("network"));
    if (writer == null) {
      throw notStoring();
    }
    model.endRun(network);
    ControlRoutes.answer(
        request, new Outcome(true, "A new run of " + network + " begins with the next state."));
  }

  private void label(Context request) throws IOException {
    Fields body = body(request, "name", "note");
    store()
        .label(
            run(request).id(),
            body.has("name")
                ? Printable.line(body.verbatim("name", MAX_NAME_CHARS), MAX_NAME_CHARS)
                : null,
            body.has("note") ? body.verbatim("note", MAX_NOTE_CHARS) : null);
    ControlRoutes.answer(request, new Outcome(true, "Saved."));
  }

  private void delete(Context request) throws IOException {
    body(request);
    long id = run(request).id();
    store().delete(id);
    ControlRoutes.answer(request, new Outcome(true, "Deleted run " + id + "."));
  }

  private Fields body(Context request, String... keys) throws IOException {
    guard.admitControl(request);
    return Fields.read(request.req().getInputStream(), List.of(keys));
  }

  private Stored.Run run(Context request) {
    String id = request.pathParam("id");
    return (isCount(id) ? store().find(Long.parseLong(id)) : Optional.<Stored.Run>empty())
        .orElseThrow(
            () ->
                new Refusal(404, "unknown_run", "There is no such run. Choose one from the list."));
  }

  private RunStore store() {
    if (writer == null) {
      throw notStoring();
    }
    return writer.store();
  }

  private static Refusal notStoring() {
    return new Refusal(
        404, "unknown_run", "This dashboard stores no runs. Start it with --data DIR.");
  }
}
