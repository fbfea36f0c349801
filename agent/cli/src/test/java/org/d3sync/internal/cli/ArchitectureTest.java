package org.d3sync.internal.cli;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideOutsideOfPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaCodeUnit;
import com.tngtech.archunit.core.domain.JavaMember;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.domain.properties.HasModifiers;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.d3sync.internal.hal.Radio;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final JavaClasses CODE =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.d3sync");
  private static final List<String> LAYERS =
      List.of(
          "..internal.link..",
          "..internal.mac..",
          "..internal.transport..",
          "..internal.routing..",
          "..internal.node..");

  /** The layers, their tables, and all of the HAL but its door to Linux. */
  private static final DescribedPredicate<JavaClass> TIMING_PATH =
      resideInAnyPackage(LAYERS.toArray(String[]::new))
          .or(resideInAPackage("..internal.table.."))
          .or(resideInAPackage("..internal.hal..").and(resideOutsideOfPackage("..hal.linux..")));

  @Test
  void noLayerKnowsOneAboveIt() {
    for (int i = 1; i < LAYERS.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(LAYERS.subList(0, i).toArray(String[]::new))
          .should()
          .dependOnClassesThat()
          .resideInAPackage(LAYERS.get(i))
          .check(CODE);
    }
  }

  @Test
  void theStackKnowsNothingThatStandsBesideIt() {
    noClasses()
        .that()
        .resideInAnyPackage(LAYERS.toArray(String[]::new))
        .should()
        .dependOnClassesThat(
            resideInAPackage("org.d3sync..")
                .and(not(TIMING_PATH))
                .and(resideOutsideOfPackage("..internal.report..")))
        .check(CODE);
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("org.(**)").should().beFreeOfCycles().check(CODE);
  }

  @Test
  void theProtocolIsPure() {
    classes()
        .that()
        .resideInAPackage("..internal.mac..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(
            "..internal.mac..",
            "..internal.link..",
            "..internal.report..",
            "java.lang",
            "java.lang.invoke",
            "java.lang.runtime",
            "java.nio",
            "java.nio.charset",
            "java.util",
            "java.util.function",
            "java.util.random",
            "java.util.stream",
            "java.util.zip",
            "org.jspecify..")
        .check(CODE);
  }

  @Test
  void theTimingPathHasNoClockThreadLogOrIoOfItsOwn() {
    noClasses()
        .that(TIMING_PATH)
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "java.time..",
            "java.io..",
            "java.nio.file..",
            "java.net..",
            "org.slf4j..",
            "org.eclipse..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class)
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Math.class, "random")
        .check(CODE);
  }

  @Test
  void onlyTheRuntimeAndTheCommandsChooseRealHardware() {
    noClasses()
        .that()
        .resideOutsideOfPackages("..internal.runtime..", "..internal.cli..", "..hal.linux..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("..hal.linux..", "com.pi4j..", "com.sun.jna..", "com.fazecast..")
        .check(CODE);
  }

  @Test
  void thePublicApiShowsOnlyItsOwnTypesAndTheJdks() {
    List<JavaClass> api =
        CODE.stream()
            .filter(type -> type.getPackageName().equals("org.d3sync") && isVisible(type))
            .toList();
    assertThat(api)
        .extracting(JavaClass::getSimpleName)
        .containsExactlyInAnyOrder(
            "Node",
            "Status",
            "Fate",
            "Delivery",
            "Arrival",
            "Message",
            "Gap",
            "WindowListener",
            "TurnListener",
            "NetworkTime",
            "Endpoint",
            "Task",
            "ArrivalListener");
    for (JavaClass type : api) {
      Set<JavaClass> shown = new HashSet<>(type.getAllRawSuperclasses());
      type.getInterfaces().forEach(each -> shown.addAll(each.getAllInvolvedRawTypes()));
      for (JavaMember member : type.getMembers()) {
        if (isVisible(member)) {
          shown.addAll(member.getAllInvolvedRawTypes());
          if (member instanceof JavaCodeUnit code) {
            shown.addAll(code.getExceptionTypes());
          }
        }
      }
      assertThat(shown)
          .as(type.getName())
          .map(JavaClass::getBaseComponentType)
          .filteredOn(each -> !each.isPrimitive() && !each.getName().startsWith("java."))
          .isSubsetOf(api);
    }
  }

  private static boolean isVisible(HasModifiers element) {
    return element.getModifiers().contains(JavaModifier.PUBLIC)
        || element.getModifiers().contains(JavaModifier.PROTECTED);
  }

  @Test
  void emulatorsKnowNothingOfTheDrivers() {
    noClasses()
        .that()
        .resideInAPackage("..internal.sim.*..")
        .and()
        .resideOutsideOfPackage("..sim.wiring..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("..internal.hal.*..")
        .check(CODE);
  }

  @Test
  void theSimulatorReplacesNoRadioButTheIdealOne() {
    classes()
        .that()
        .implement(Radio.class)
        .and()
        .resideInAPackage("..internal.sim..")
        .should()
        .haveSimpleName("IdealRadio")
        .check(CODE);
  }
}
