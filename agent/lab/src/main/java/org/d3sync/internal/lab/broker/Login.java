package org.d3sync.internal.lab.broker;

import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.Set;
import org.apache.activemq.artemis.core.config.WildcardConfiguration;
import org.apache.activemq.artemis.core.protocol.mqtt.MQTTUtil;
import org.apache.activemq.artemis.core.security.CheckType;
import org.apache.activemq.artemis.core.security.Role;
import org.apache.activemq.artemis.spi.core.protocol.RemotingConnection;
import org.apache.activemq.artemis.spi.core.security.ActiveMQSecurityManager2;
import org.jspecify.annotations.Nullable;

/**
 * The embedded broker's users: its own, who may use every topic, and each {@link NodeLogin}. None
 * may manage the broker.
 */
public final class Login implements ActiveMQSecurityManager2 {
  private final String username;
  private final String password;
  private final String prefix;

  public Login(String username, String password, String prefix) {
    this.username = username;
    this.password = password;
    this.prefix = prefix;
  }

  @Override
  public boolean validateUser(@Nullable String user, @Nullable String given) {
    if (user == null || given == null) {
      return false;
    }
    Optional<String> wanted =
        user.equals(username)
            ? Optional.of(password)
            : NodeLogin.parse(user).map(node -> node.password(password));
    return wanted
        .filter(
            text ->
                MessageDigest.isEqual(
                    given.getBytes(StandardCharsets.UTF_8), text.getBytes(StandardCharsets.UTF_8)))
        .isPresent();
  }

  @Override
  public boolean validateUser(
      @Nullable String user, @Nullable String given, X509Certificate @Nullable [] certificates) {
    return validateUser(user, given);
  }

  @Override
  public boolean validateUserAndRole(
      @Nullable String user, @Nullable String given, Set<Role> roles, CheckType check) {
    return check != CheckType.MANAGE && username.equals(user) && validateUser(user, given);
  }

  @Override
  public boolean validateUserAndRole(
      @Nullable String user,
      @Nullable String given,
      Set<Role> roles,
      CheckType check,
      String address,
      RemotingConnection connection) {
    if (user == null || user.equals(username)) {
      return validateUserAndRole(user, given, roles, check);
    }
    String topic =
        MQTTUtil.getMqttTopicFromCoreAddress(
            address, WildcardConfiguration.DEFAULT_WILDCARD_CONFIGURATION);
    return validateUser(user, given)
        && NodeLogin.parse(user).filter(node -> allows(node, check, topic)).isPresent();
  }

  private boolean allows(NodeLogin node, CheckType check, String topic) {
    return switch (check) {
      case SEND -> node.mayPublish(prefix, topic);
      case CREATE_ADDRESS -> node.mayPublish(prefix, topic) || node.maySubscribe(prefix, topic);
      case CONSUME,
          CREATE_DURABLE_QUEUE,
          CREATE_NON_DURABLE_QUEUE,
          DELETE_DURABLE_QUEUE,
          DELETE_NON_DURABLE_QUEUE ->
          node.maySubscribe(prefix, topic);
      default -> false;
    };
  }
}
