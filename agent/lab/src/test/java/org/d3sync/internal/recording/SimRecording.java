package org.d3sync.internal.recording;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.d3sync.internal.lab.network.SimRadio;
import org.d3sync.internal.mac.NetworkSettings;
import org.d3sync.internal.mac.Rule;
import org.d3sync.internal.node.Agent;
import org.d3sync.internal.node.AgentIo;
import org.d3sync.internal.node.AgentSetup;
import org.d3sync.internal.node.AirtimeLimit;
import org.d3sync.internal.node.NodeFactory;
import org.d3sync.internal.node.PacketSize;
import org.d3sync.internal.routing.DataPort;
import org.d3sync.internal.sim.HostCosts;
import org.d3sync.internal.sim.SimBoard;
import org.d3sync.internal.sim.Simulation;
import org.d3sync.internal.sim.Station;
import org.d3sync.internal.sim.wiring.Emulators;

/** Makes recordings of one of several simulated nRF24 nodes. A seed always gives the same bytes. */
public final class SimRecording {
  static final NetworkSettings NETWORK =
      new NetworkSettings("lab", 30, 10_000_000, 0.2, Rule.D3SYNC);

  NetworkSettings network = NETWORK;
  int nodes = 4;
  int frames = 60;
  long limitBytes = Long.MAX_VALUE;
  boolean faults = true;

  /** The data port of the node with this ID. */
  IntFunction<DataPort> ports = id -> DataPort.NONE;

  UnaryOperator<AgentIo> below = UnaryOperator.identity();
  Function<AgentIo, Agent> agents = NodeFactory::create;
  final List<String> warnings = new ArrayList<>();

  /** The recorded agent, once there is a recording. */
  Agent agent;

  private boolean stopRequested;

  /** Runs the network for its frames, stops the recorded node, and returns the file's bytes. */
  public byte[] record(long seed) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    record(seed, file::writeBytes);
    return file.toByteArray();
  }

  void record(long seed, Disk disk) {
    stopRequested = false;
    long airtimeNanos = SimRadio.NRF24.budget().beacon().airtimeNanos();
    try (Simulation simulation = new Simulation(seed, 0, airtimeNanos)) {
      simulation.air().links().setLoss(faults ? 0.1 : 0);
      SplittableRandom random = simulation.splitRandom();
      for (int id = 2; id <= nodes; id++) {
        SimBoard board = addStation(simulation, random).boot(HostCosts.PI);
        board.runSteps(NodeFactory.create(io(board, id, random.nextLong(), () -> false))::step);
      }
      Station station = addStation(simulation, random);
      SimBoard board = station.boot(HostCosts.PI);
      AgentIo real = below.apply(io(board, 1, random.nextLong(), () -> stopRequested));
      Recorder recorder = new Recorder(real, Map.of(), disk, limitBytes, 1 << 20, warnings::add);
      agent = agents.apply(recorder.io());
      board.run(agent::run);
      long endNanos = frames * network.frameNanos();
      if (faults) {
        station.faults().stall(1_000_000_000, 20_000_000, 170_000_000);
        simulation.at(endNanos / 2, () -> station.chip().brownOut());
      }
      simulation.at(
          endNanos,
          () -> {
            stopRequested = true;
            board.timer().wake();
          });
      try {
        for (long nanos = 1_000_000_000; !board.hasEnded(); nanos += 1_000_000_000) {
          simulation.runUntil(nanos);
          recorder.drain();
        }
      } finally {
        recorder.close();
        recorder.drain();
      }
    }
  }

  private static Station addStation(Simulation simulation, SplittableRandom random) {
    Station station = simulation.addStation();
    station.crystal().setDriftPpm(random.nextDouble(-50, 50), 0);
    station.faults().setJitterNanos(200_000);
    Emulators.install(SimRadio.NRF24.settings(), station);
    return station;
  }

  private AgentIo io(SimBoard board, int id, long seed, BooleanSupplier stop) {
    AgentSetup setup =
        new AgentSetup(
            network,
            id,
            SimRadio.NRF24.budget(),
            PacketSize.of(SimRadio.NRF24.settings()),
            AirtimeLimit.NONE,
            seed);
    return new AgentIo(
        setup, board.timer(), SimRadio.NRF24.settings().open(board), ports.apply(id), stop);
  }

  static ReplayResult replay(byte[] file) {
    return replay(file, NodeFactory::create);
  }

  static ReplayResult replay(byte[] file, Function<AgentIo, Agent> agents) {
    try {
      return Replay.of(new ByteArrayInputStream(file), agents);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns where each block starts, and last the end of the file. */
  static List<Integer> blockStarts(byte[] file) {
    List<Integer> starts = new ArrayList<>();
    int at = Blocks.preamble().length;
    while (at < file.length) {
      starts.add(at);
      at += Blocks.OVERHEAD_BYTES + ByteBuffer.wrap(file).getChar(at + Blocks.LENGTH_AT);
    }
    starts.add(at);
    return starts;
  }

  /** Returns a complete file with good checksums around any content. */
  static byte[] fileOf(byte[] header, byte[] entries) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.writeBytes(Blocks.preamble());
    file.writeBytes(Blocks.block(Blocks.HEADER, 0, header, header.length));
    file.writeBytes(Blocks.block(Blocks.ENTRIES, 1, entries, entries.length));
    file.writeBytes(Blocks.block(Blocks.END, 2, new byte[] {(byte) Ending.CLOSED.code}, 1));
    return file.toByteArray();
  }

  /** Returns the payloads of all blocks of one type. */
  static byte[] payloads(byte[] file, int type) {
    ByteArrayOutputStream payloads = new ByteArrayOutputStream();
    List<Integer> starts = blockStarts(file);
    for (int i = 0; i + 1 < starts.size(); i++) {
      int at = starts.get(i);
      if (file[at + Blocks.TYPE_AT] == type) {
        payloads.write(
            file, at + Blocks.PAYLOAD_AT, starts.get(i + 1) - at - Blocks.OVERHEAD_BYTES);
      }
    }
    return payloads.toByteArray();
  }
}
