<?xml version="1.0" encoding="UTF-8"?>
<!--
  A lab's own project, to copy. It is no module of d3sync's build. To try it:

    mvn install -DskipTests    # in the d3sync checkout
    d3sync air                 # leave it running
    mvn verify                 # here

  On a Pi, with d3sync.jar beside this project's jar:

    java -cp d3sync.jar:lab-project-1.0.jar example.Main node.toml [METER_ID]
-->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>example</groupId>
  <artifactId>lab-project</artifactId>
  <version>1.0</version>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <d3sync.version>0.5.0</d3sync.version>
    <!-- Where `d3sync air` listens. -->
    <air>/tmp/d3sync-${user.name}-air.sock</air>
  </properties>

  <dependencies>
    <!-- The data API, org.d3sync. -->
    <dependency>
      <groupId>org.d3sync</groupId>
      <artifactId>d3sync-core</artifactId>
      <version>${d3sync.version}</version>
    </dependency>
    <!-- The JUnit extension, org.d3sync.junit, and the sim- boards. -->
    <dependency>
      <groupId>org.d3sync</groupId>
      <artifactId>d3sync-lab</artifactId>
      <version>${d3sync.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.5</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <systemPropertyVariables>
            <air>${air}</air>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
