package org.d3sync.internal.lab.dashboard;

import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.d3sync.internal.config.mqtt.MqttSettings;
import org.d3sync.internal.config.syntax.Version;
import org.d3sync.internal.lab.broker.Ports;
import org.d3sync.internal.lab.remote.BrokerClient;
import org.d3sync.internal.lab.remote.Controller;
import org.d3sync.internal.lab.store.RunWriter;
import org.d3sync.internal.lab.store.StoreException;
import org.d3sync.internal.lab.store.Stored;
import org.d3sync.internal.text.Printable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The dashboard's web server, and the broker's client that feeds it. */
public final class Dashboard implements AutoCloseable {
  public static final int MAX_NODES = LabModel.MAX_NODES;

  private static final Logger LOG = LoggerFactory.getLogger(Dashboard.class);
  private static final long TICK_MILLIS = 250;
  private static final String JSON = "application/json; charset=utf-8";
  private static final LabModel.Clock SYSTEM_CLOCK =
      new LabModel.Clock() {
        @Override
        public long steadyMillis() {
          return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
        }

        @Override
        public long unixMillis() {
          return System.currentTimeMillis();
        }
      };

  private final Exposure exposure;
  private final Views.Controls controls;
  private final LabModel model;
  private final BrokerClient client;
  private final EventStream stream;
  private final RunRoutes runRoutes;
  private final Javalin server;
  private final ScheduledExecutorService ticker =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "dashboard ticks");
            thread.setDaemon(true);
            return thread;
          });

  private Dashboard(
      MqttSettings broker,
      Exposure exposure,
      @Nullable Playground playground,
      @Nullable RunWriter writer,
      Positions positions) {
    this.exposure = exposure;
    controls =
        new Views.Controls(
            exposure.allowsControls(), exposure.token().isPresent(), playground != null);
    model =
        new LabModel(
            broker.prefix(),
            SYSTEM_CLOCK,
            writer,
            playground == null ? storedRuns(writer) : List.of(),
            positions);
    client = new BrokerClient(broker);
    model.fleet().followEvents(client);
    model.fleet().follow(client);
    client.watchState(state -> model.fleet().onBroker(state.connected()));
    stream = new EventStream(model, this::state);
    Guard guard = new Guard(exposure);
    runRoutes = new RunRoutes(model, guard, controls, writer);
    ControlRoutes controlRoutes =
        new ControlRoutes(model, guard, new Controller(client, model.fleet()));
    server =
        Javalin.create(
            config -> {
              config.startup.showJavalinBanner = false;
              config.startup.showOldJavalinVersionWarning = false;
              config.startup.startupWatcherEnabled = false;
              config.http.compressionStrategy = CompressionStrategy.NONE;
              // Jetty would match a header to one that it has seen on the connection, in any case.
              config.jetty.modifyHttpConfiguration(http -> http.setHeaderCacheCaseSensitive(true));
              exposure.tls().ifPresent(tls -> HttpsPort.addTo(config.jetty, exposure, tls));
              config.routes.before(guard::admit);
              addReadingRoutes(config.routes);
              controlRoutes.addTo(config.routes, playground);
              runRoutes.addTo(config.routes);
              PageFiles.addTo(config.routes);
              addFailureAnswers(config.routes);
            });
  }

  /** The writer reports a store that cannot be read. */
  private static List<Stored.Run> storedRuns(@Nullable RunWriter writer) {
    try {
      return writer == null ? List.of() : writer.store().list();
    } catch (StoreException e) {
      return List.of();
    }
  }

  /** Starts a dashboard that stores no runs and knows no positions. */
  public static Dashboard start(
      MqttSettings broker, Exposure exposure, @Nullable Playground playground) {
    return start(broker, exposure, playground, null, Positions.NONE);
  }

  /**
   * Returns once the page is served. The broker need not be up.
   *
   * @param playground the demo's nodes, or null
   * @param writer stores the runs, or null; the caller closes it afterwards
   * @throws PortInUseException if another program has the port
   * @throws InputException if the address, or a file of the broker's login, is unusable
   */
  public static Dashboard start(
      MqttSettings broker,
      Exposure exposure,
      @Nullable Playground playground,
      @Nullable RunWriter writer,
      Positions positions) {
    Dashboard dashboard = new Dashboard(broker, exposure, playground, writer, positions);
    try {
      dashboard.server.start(exposure.address().getHostAddress(), exposure.port());
    } catch (Exception e) {
      dashboard.close();
      throw Ports.explain(exposure.address(), exposure.port(), e);
    }
    dashboard.client.connect();
    var unused =
        dashboard.ticker.scheduleWithFixedDelay(
            dashboard::tick, TICK_MILLIS, TICK_MILLIS, TimeUnit.MILLISECONDS);
    return dashboard;
  }

  /** Returns the page's address for a browser on this machine. */
  public URI url() {
    return URI.create("http://" + Ports.authority(exposure.address(), server.port()) + "/");
  }

  /** Returns the frame that the page shows for a network: 0 until a node has reported. */
  public long frameOf(String network) {
    return model.find(network, TrackedNetwork::frame).orElse(0L);
  }

  /** Returns the frame since which the page calls a network settled, if it does. */
  public Optional<Long> settledFrameOf(String network) {
    return model.find(network, TrackedNetwork::view).map(view -> view.verdict().settledFrame());
  }

  public BrokerClient client() {
    return client;
  }

  @Override
  public void close() {
    ticker.shutdownNow();
    stream.close();
    server.stop();
    client.close();
  }

  private void tick() {
    try {
      model.tick();
      if (model.doubtsBroker()) {
        client.probe(model::onBrokerAnswered);
      }
    } catch (RuntimeException bug) {
      LOG.error("the dashboard met a bug; please report it", bug);
    }
  }

  private Views.Lab state() {
    BrokerClient.State link = client.state();
    String problem =
        link.fault() == null ? null : "The broker at " + client.url() + ": " + link.fault() + ".";
    return new Views.Lab(
        Views.SCHEMA,
        Version.current(),
        SYSTEM_CLOCK.unixMillis(),
        new Views.Source(client.url().toString(), client.prefix(), link.connected(), problem),
        controls,
        model.fleet().messageCounts(),
        runRoutes.storage(),
        model.views());
  }

  private void addReadingRoutes(RoutesConfig routes) {
    routes.get("/api/state", request -> send(request, state()));
    routes.get("/api/stream", stream::serve);
    routes.get("/api/links", this::sendLinks);
    routes.get("/api/export.csv", this::sendCsv);
    routes.get(
        "/metrics",
        request -> request.contentType(Metrics.CONTENT_TYPE).result(Metrics.of(state())));
  }

  private void sendLinks(Context request) throws IOException {
    String network = model.resolve(request.queryParam("network"));
    List<Report> reports = model.read(network, TrackedNetwork::reports);
    try (Writer out = writer(request, JSON)) {
      Exports.writeLinks(network, reports, out);
    }
  }

  private void sendCsv(Context request) throws IOException {
    String network = model.resolve(request.queryParam("network"));
    List<RunHistory.Row> rows = model.read(network, tracked -> tracked.history().rows());
    String file = "d3sync-" + Printable.inFileName(network) + ".csv";
    request.header("Content-Disposition", "attachment; filename=\"" + file + '"');
    try (Writer out = writer(request, "text/csv; charset=utf-8")) {
      Exports.writeCsv(network, rows, out);
    }
  }

  private static Writer writer(Context request, String type) throws IOException {
    OutputStream out = request.contentType(type).res().getOutputStream();
    return new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
  }

  private static void addFailureAnswers(RoutesConfig routes) {
    routes.exception(Refusal.class, (refusal, request) -> refuse(request, refusal));
    routes.exception(
        StoreException.class,
        (fault, request) ->
            refuse(request, new Refusal(503, "storage", String.valueOf(fault.getMessage()))));
    routes.exception(
        HttpResponseException.class, (noRoute, request) -> refuse(request, PageFiles.notFound()));
    routes.exception(
        IOException.class,
        (clientLeft, request) -> refuse(request, Refusal.badRequest("it broke off")));
    routes.exception(
        RuntimeException.class,
        (bug, request) -> {
          LOG.error("the dashboard met a bug; please report it", bug);
          refuse(request, new Refusal(500, "bug", "The dashboard met a bug. Its log has more."));
        });
  }

  private static void refuse(Context request, Refusal refusal) {
    send(request.status(refusal.status()), refusal.document());
  }

  static void send(Context request, Object document) {
    request.contentType(JSON).result(Views.GSON.toJson(document).getBytes(StandardCharsets.UTF_8));
  }
}
