package org.d3sync.internal.runtime;

import java.io.IOException;
import java.net.NetworkInterface;
import java.nio.file.Path;
import org.d3sync.internal.config.IpSettings;
import org.d3sync.internal.config.NodeConfig;
import org.d3sync.internal.config.syntax.InputException;
import org.d3sync.internal.hal.linux.TunDevice;
import org.d3sync.internal.ip.IpBridge;
import org.d3sync.internal.ip.KernelRoutes;
import org.d3sync.internal.mailbox.Arrival;
import org.d3sync.internal.mailbox.Mailbox;
import org.d3sync.internal.mailbox.Subscription;
import org.d3sync.internal.routing.Port;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A node's TUN interface, and the thread that carries its packets. */
public final class IpInterface implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(IpInterface.class);
  private static final int POLL_MILLIS = 100;

  private final TunDevice device;
  private final IpBridge bridge;
  private final Subscription arrivals;
  private final Thread reader;
  private volatile boolean closed;

  /** Throws an {@link InputException} if the interface cannot be had, or lacks its addresses. */
  IpInterface(NodeConfig config, IpSettings settings, Mailbox mailbox) {
    device = attach(settings);
    KernelRoutes routes = new KernelRoutes(Path.of("/proc/self/net"), settings.name());
    bridge = new IpBridge(config, settings, mailbox, routes, device::write);
    arrivals = mailbox.subscribe(Port.IP);
    arrivals.onArrival(this::drain);
    reader = new Thread(this::read, "d3sync-ip");
    reader.setDaemon(true);
    reader.start();
  }

  /** Makes the interface, with its addresses, for a user without capabilities to attach to. */
  public static void setUp(IpSettings settings, int uid) {
    try (TunDevice device = new TunDevice(settings.name())) {
      if (!configure(device, settings)) {
        throw new InputException(mayNotSetUp(settings));
      }
      device.keepFor(uid);
    } catch (TunDevice.NotPermitted e) {
      throw new InputException(mayNotSetUp(settings), e);
    } catch (IOException e) {
      throw new InputException("[ip]: " + e.getMessage(), e);
    }
  }

  private static String mayNotSetUp(IpSettings settings) {
    return "this process may not set up the interface "
        + settings.name()
        + ". Run the command as root, with sudo. In a container, root also needs CAP_NET_ADMIN";
  }

  private static TunDevice attach(IpSettings settings) {
    TunDevice device = null;
    try {
      device = new TunDevice(settings.name());
      if (!configure(device, settings)) {
        requireAddresses(settings);
      }
      return device;
    } catch (IOException e) {
      if (device != null) {
        device.close();
      }
      throw new InputException("[ip]: " + e.getMessage(), e);
    }
  }

  /** Returns false, having changed nothing, if this process may not. */
  private static boolean configure(TunDevice device, IpSettings settings) throws IOException {
    if (!device.bringUp()) {
      return false;
    }
    for (IpSettings.Address address : settings.addresses()) {
      device.addAddress(address.host().getAddress(), address.prefixBits());
    }
    return true;
  }

  private static void requireAddresses(IpSettings settings) throws IOException {
    for (IpSettings.Address address : settings.addresses()) {
      if (NetworkInterface.getByInetAddress(address.host()) == null) {
        throw new IOException(
            "the interface %s lacks the address %s. Run `sudo d3sync ip-setup` again"
                .formatted(settings.name(), address));
      }
    }
  }

  private void drain() {
    for (Arrival next = arrivals.pollNow(); next != null && !closed; next = arrivals.pollNow()) {
      if (next instanceof Arrival.Received message) {
        bridge.receive(message.senderId(), message.bytes(), System.nanoTime());
      }
    }
  }

  private void read() {
    try {
      while (!closed) {
        byte[] packet = device.read(POLL_MILLIS);
        if (packet != null) {
          bridge.send(packet, System.nanoTime());
        }
        bridge.advance(System.nanoTime());
      }
    } catch (IOException e) {
      LOG.error("IP has ended, since {}. Start the agent again", e.getMessage());
    }
  }

  @Override
  public void close() {
    closed = true;
    arrivals.close();
    try {
      reader.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    device.close();
  }
}
