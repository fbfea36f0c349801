package org.d3sync.internal.mac;

import java.util.Optional;

/** What {@code rule} names: one of d3sync's own, or a user's. */
public sealed interface RuleName permits Rule, PluginRule {
  /** Returns the name that users type. */
  String key();

  /** Returns whether the nodes form a mesh, and not a ring in which all hear each other. */
  boolean isMesh();

  /** Returns the built-in rule of this name, or else a plug-in's if the name could be one. */
  static Optional<RuleName> of(String key) {
    boolean inAMesh = key.startsWith(PluginRule.IN_A_MESH);
    String name = inAMesh ? key.substring(PluginRule.IN_A_MESH.length()) : key;
    for (Rule rule : Rule.values()) {
      if (rule.key().equals(name)) {
        return inAMesh ? Optional.empty() : Optional.of(rule);
      }
    }
    return name.matches("[a-z][a-z0-9_-]{0,31}")
        ? Optional.of(new PluginRule(name, inAMesh))
        : Optional.empty();
  }
}
