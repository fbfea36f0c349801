package org.d3sync.internal.telemetry;

import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketAddress;
import java.net.URI;
import java.util.concurrent.CountDownLatch;
import javax.net.SocketFactory;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.d3sync.internal.config.mqtt.BrokerUrl;
import org.jspecify.annotations.Nullable;

/**
 * One connection to the broker, plain or TLS, which Paho takes for a plain socket.
 *
 * <p>Owning it mends three things. It can be cut at any stage without waiting, where closing a TLS
 * socket waits for a blocked write. It knows how far it got, which tells failures apart. And it
 * holds reads back until the first write: Paho 1.2.5 leaks a thread for good if a connection ends
 * before it has started all of its threads, and it writes only after that.
 */
final class BrokerSocket extends Socket {
  enum Stage {
    TCP,
    TLS,
    MQTT
  }

  private final URI url;
  private final @Nullable SSLSocketFactory tls;
  private final Socket tcp = new Socket();
  private final CountDownLatch written = new CountDownLatch(1);
  private volatile Stage stage = Stage.TCP;
  private InputStream in = InputStream.nullInputStream();
  private OutputStream out = OutputStream.nullOutputStream();

  BrokerSocket(URI url, @Nullable SSLSocketFactory tls) {
    this.url = url;
    this.tls = tls;
  }

  Stage stage() {
    return stage;
  }

  @Override
  public void connect(SocketAddress address, int timeoutMillis) throws IOException {
    tcp.connect(
        url.getHost() == null
            ? new InetSocketAddress(BrokerUrl.host(url), BrokerUrl.port(url))
            : address,
        timeoutMillis);
    tcp.setTcpNoDelay(true);
    Socket carrier = tcp;
    if (tls != null) {
      stage = Stage.TLS;
      SSLSocket secure = (SSLSocket) tls.createSocket(tcp, url.getHost(), url.getPort(), true);
      SSLParameters parameters = secure.getSSLParameters();
      parameters.setEndpointIdentificationAlgorithm("HTTPS");
      secure.setSSLParameters(parameters);
      secure.startHandshake();
      carrier = secure;
    }
    in = new SmallPackets(carrier.getInputStream());
    out = carrier.getOutputStream();
    stage = Stage.MQTT;
  }

  /** Reads need no timeout, since {@link #close} ends them. */
  @Override
  public synchronized void setSoTimeout(int timeoutMillis) {}

  @Override
  public InputStream getInputStream() {
    return new FilterInputStream(in) {
      /** Paho asks this before it reads a packet. */
      @Override
      public int available() throws IOException {
        try {
          written.await();
        } catch (InterruptedException e) {
          Thread.currentThread().interrupt();
          throw new InterruptedIOException();
        }
        return super.available();
      }
    };
  }

  @Override
  public OutputStream getOutputStream() {
    return new FilterOutputStream(out) {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        written.countDown();
        out.write(bytes, offset, length);
      }
    };
  }

  @Override
  public synchronized void close() throws IOException {
    tcp.close();
  }

  /** Returns a factory whose one product is this socket. */
  SocketFactory asFactory() {
    return new SocketFactory() {
      @Override
      public Socket createSocket() {
        return BrokerSocket.this;
      }

      @Override
      public Socket createSocket(String host, int port) {
        throw new UnsupportedOperationException();
      }

      @Override
      public Socket createSocket(String host, int port, InetAddress local, int localPort) {
        throw new UnsupportedOperationException();
      }

      @Override
      public Socket createSocket(InetAddress host, int port) {
        throw new UnsupportedOperationException();
      }

      @Override
      public Socket createSocket(InetAddress host, int port, InetAddress local, int localPort) {
        throw new UnsupportedOperationException();
      }
    };
  }
}
