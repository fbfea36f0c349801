<?xml version="1.0" encoding="UTF-8"?>
<!-- An update rule in a project of its own, to copy. See docs/own-rules.md. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <groupId>example</groupId>
  <artifactId>momentum</artifactId>
  <version>1.0</version>

  <properties>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
    <d3sync.version>0.5.0</d3sync.version>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.d3sync</groupId>
      <artifactId>d3sync-core</artifactId>
      <version>${d3sync.version}</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <finalName>momentum</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.16.0</version>
      </plugin>
    </plugins>
  </build>
</project>
