package org.d3sync.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** What the checks in deploy/check do not run. */
class DeployFilesTest {
  private static final Path DEPLOY = Path.of("../../deploy");

  /** Whoever copies it would get one node that drives the wrong pin. */
  @Test
  void theExampleInventoryRewiresNoNode() {
    assertThat(DEPLOY.resolve("ansible/inventory.example.yml"))
        .content()
        .doesNotContainPattern("(?m)^[^#\\n]*_pin:");
  }

  /** Apache-2.0 alone does not go with the kernel's licence. */
  @Test
  void theGuestsKernelModuleHasBothLicences() {
    assertThat(DEPLOY.resolve("guest/module/header.c"))
        .content()
        .startsWith("// SPDX-License-Identifier: GPL-2.0-only OR Apache-2.0");
  }
}
