package org.d3sync.internal.mac;

/**
 * A user's rule, on a ring or in a mesh.
 *
 * @param name what the rule calls itself
 */
public record PluginRule(String name, boolean isMesh) implements RuleName {
  /** What users write before the name to have the rule in a mesh. */
  public static final String IN_A_MESH = "mesh:";

  /** The rule on a ring. */
  public PluginRule(String name) {
    this(name, false);
  }

  @Override
  public String key() {
    return isMesh ? IN_A_MESH + name : name;
  }
}
