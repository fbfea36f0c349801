package org.d3sync.internal.hal.linux;

import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A TUN interface of Linux, which hands over bare IP packets. One thread may read while another
 * writes.
 */
public final class TunDevice implements AutoCloseable {
  /** The least that IPv6 allows. */
  public static final int MTU_BYTES = 1280;

  private static final Path CLONE_DEVICE = Path.of("/dev/net/tun");

  // These numbers are the same on ARM and x86.
  private static final int TUNSETIFF = 0x400454CA;
  private static final int TUNSETPERSIST = 0x400454CB;
  private static final int TUNSETOWNER = 0x400454CC;
  private static final int SIOCSIFFLAGS = 0x8914;
  private static final int SIOCSIFADDR = 0x8916;
  private static final int SIOCSIFNETMASK = 0x891C;
  private static final int SIOCSIFMTU = 0x8922;
  private static final int SIOCGIFINDEX = 0x8933;
  private static final short IFF_TUN_NO_PI = 0x1001;
  private static final short IFF_UP_POINTOPOINT_NOARP = 0x91;
  private static final short AF_INET = 2;
  private static final short AF_INET6 = 10;
  private static final int SOCK_DGRAM_CLOEXEC = 0x80002;
  private static final short POLLIN = 1;
  private static final int EEXIST = 17;
  private static final int NAME_BYTES = 16;
  private static final int IFREQ_BYTES = 40;

  /** This process lacks a right. The message has the cure for an agent. */
  public static final class NotPermitted extends IOException {
    private NotPermitted(String message) {
      super(message);
    }
  }

  private final Syscalls kernel = Libc.load();
  private final String name;
  private final int fd;
  private boolean closed;

  /**
   * Creates the interface, which takes CAP_NET_ADMIN, or attaches to one that belongs to this user.
   */
  public TunDevice(String name) throws IOException {
    this.name = name;
    fd = kernel.open(CLONE_DEVICE);
    if (fd < 0) {
      String message =
          "cannot open %s (%s). Run `sudo modprobe tun`, and let this user read and write it"
              .formatted(CLONE_DEVICE, kernel.explain(fd));
      throw fd == -Errno.EACCES ? new NotPermitted(message) : new IOException(message);
    }
    int result = ioctl(fd, TUNSETIFF, request().putShort(IFF_TUN_NO_PI));
    if (result < 0) {
      kernel.close(fd);
      String fault = "cannot have the interface %s (%s). ".formatted(name, kernel.explain(result));
      throw result == -Errno.EPERM
          ? new NotPermitted(
              fault
                  + "Run `sudo d3sync ip-setup --config FILE --user %s` first"
                      .formatted(System.getProperty("user.name")))
          : new IOException(fault + "If another program uses it, set ip.name");
    }
  }

  /** Sets the MTU and brings it up. Returns false if this process may not. */
  public boolean bringUp() throws IOException {
    return configure(AF_INET, SIOCSIFMTU, request().putInt(MTU_BYTES))
        && configure(AF_INET, SIOCSIFFLAGS, request().putShort(IFF_UP_POINTOPOINT_NOARP));
  }

  /** Gives it an address of 4 or 16 bytes. There can be one of 4. */
  public void addAddress(byte[] address, int prefixBits) throws IOException {
    if (address.length == Integer.BYTES) {
      byte[] mask =
          ByteBuffer.allocate(Integer.BYTES)
              .putInt((int) (-1L << (Integer.SIZE - prefixBits)))
              .array();
      configure(AF_INET, SIOCSIFADDR, request().putShort(AF_INET).putShort((short) 0).put(address));
      configure(AF_INET, SIOCSIFNETMASK, request().putShort(AF_INET).putShort((short) 0).put(mask));
    } else {
      ByteBuffer index = request();
      configure(AF_INET, SIOCGIFINDEX, index);
      configure(
          AF_INET6,
          SIOCSIFADDR,
          ByteBuffer.allocate(IFREQ_BYTES)
              .order(ByteOrder.nativeOrder())
              .put(address)
              .putInt(prefixBits)
              .putInt(index.getInt(NAME_BYTES)));
    }
  }

  /** Makes it outlast this process, for that user to attach to. */
  public void keepFor(int uid) throws IOException {
    if (C.ioctl(fd, TUNSETOWNER, new NativeLong(uid)) < 0
        || C.ioctl(fd, TUNSETPERSIST, new NativeLong(1)) < 0) {
      throw failure(-Native.getLastError());
    }
  }

  private boolean configure(short family, int command, ByteBuffer argument) throws IOException {
    int socket = C.socket(family, SOCK_DGRAM_CLOEXEC, 0);
    int result = socket < 0 ? -Native.getLastError() : ioctl(socket, command, argument);
    if (socket >= 0) {
      kernel.close(socket);
    }
    if (result < 0 && result != -Errno.EPERM && result != -EEXIST) {
      throw failure(result);
    }
    return result != -Errno.EPERM;
  }

  private ByteBuffer request() {
    return ByteBuffer.allocate(IFREQ_BYTES)
        .order(ByteOrder.nativeOrder())
        .put(Arrays.copyOf(name.getBytes(StandardCharsets.US_ASCII), NAME_BYTES));
  }

  @SuppressWarnings("ByteBufferBackingArray") // All are made here, on the heap.
  private static int ioctl(int descriptor, int command, ByteBuffer argument) {
    return C.ioctl(descriptor, command, argument.array()) < 0 ? -Native.getLastError() : 0;
  }

  private IOException failure(int result) {
    return new IOException("the interface " + name + " failed: " + kernel.explain(result));
  }

  /** Returns the next packet, or null if none comes in time. */
  public byte @Nullable [] read(int timeoutMillis) throws IOException {
    byte[] entry =
        ByteBuffer.allocate(8).order(ByteOrder.nativeOrder()).putInt(fd).putShort(POLLIN).array();
    if (C.poll(entry, new NativeLong(1), timeoutMillis) <= 0) {
      return null;
    }
    byte[] packet = new byte[2 * MTU_BYTES];
    int length = C.read(fd, packet, new NativeLong(packet.length));
    if (length < 0 && Native.getLastError() != Errno.EAGAIN) {
      throw failure(-Native.getLastError());
    }
    return length <= 0 ? null : Arrays.copyOf(packet, length);
  }

  /** Hands a packet to the kernel, which drops what it does not like. Does nothing once closed. */
  public synchronized void write(byte[] packet) {
    if (!closed) {
      C.write(fd, packet, new NativeLong(packet.length));
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    kernel.close(fd);
  }

  private static final class C {
    static {
      Native.register(C.class, Platform.C_LIBRARY_NAME);
    }

    private C() {}

    static native int socket(int domain, int type, int protocol);

    static native int ioctl(int fd, int request, byte[] argument);

    static native int ioctl(int fd, int request, NativeLong argument);

    static native int poll(byte[] entries, NativeLong count, int timeoutMillis);

    static native int read(int fd, byte[] buffer, NativeLong count);

    static native int write(int fd, byte[] buffer, NativeLong count);
  }
}
