<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>org.d3sync</groupId>
    <artifactId>d3sync-parent</artifactId>
    <version>0.5.0</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>d3sync-package</artifactId>
  <packaging>pom</packaging>
  <description>The Debian package and the tarball</description>

  <properties>
    <generated>${project.build.directory}/generated</generated>
    <!-- The tarball's content, which the package takes over. -->
    <tree>${project.build.directory}/d3sync-${project.version}/d3sync-${project.version}</tree>
    <maven.install.skip>true</maven.install.skip>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.d3sync</groupId>
      <artifactId>d3sync-cli</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>

  <build>
    <finalName>d3sync-${project.version}</finalName>
    <plugins>
      <plugin>
        <artifactId>maven-antrun-plugin</artifactId>
        <version>3.1.0</version>
        <executions>
          <execution>
            <id>generate</id>
            <phase>prepare-package</phase>
            <goals>
              <goal>run</goal>
            </goals>
            <configuration>
              <target>
                <!-- Leaves no library of an earlier build, and no package of another version. -->
                <delete includeemptydirs="true" quiet="true">
                  <fileset dir="${project.build.directory}" includes="d3sync*/** generated/**"/>
                </delete>
                <tstamp>
                  <format property="now" pattern="EEE, dd MMM yyyy HH:mm:ss Z" locale="en,US"/>
                </tstamp>
                <copy todir="${generated}">
                  <fileset dir="doc" includes="changelog d3sync.1"/>
                  <filterset>
                    <filter token="version" value="${project.version}"/>
                    <filter token="now" value="${now}"/>
                  </filterset>
                </copy>
                <exec executable="gzip" dir="${generated}" failonerror="true">
                  <arg line="-9n changelog d3sync.1"/>
                </exec>
                <java classname="picocli.AutoComplete" classpathref="maven.runtime.classpath"
                    dir="${generated}" fork="true" failonerror="true">
                  <sysproperty key="picocli.autocomplete.systemExitOnError" value="true"/>
                  <arg line="-o d3sync.bash org.d3sync.internal.cli.Main"/>
                </java>
                <!-- It is sourced, never run. -->
                <replaceregexp file="${generated}/d3sync.bash" match="\A#!.*\n" replace=""/>
              </target>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <version>3.8.0</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <descriptors>
                <descriptor>tarball.xml</descriptor>
              </descriptors>
              <appendAssemblyId>false</appendAssemblyId>
              <attach>false</attach>
              <tarLongFileMode>posix</tarLongFileMode>
              <overrideUid>0</overrideUid>
              <overrideGid>0</overrideGid>
              <overrideUserName>root</overrideUserName>
              <overrideGroupName>root</overrideGroupName>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <groupId>org.vafer</groupId>
        <artifactId>jdeb</artifactId>
        <version>1.15</version>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>jdeb</goal>
            </goals>
            <configuration>
              <deb>${project.build.directory}/d3sync_${project.version}_all.deb</deb>
              <controlDir>${project.basedir}/control</controlDir>
              <skipPOMs>false</skipPOMs>
              <attach>false</attach>
              <dataSet>
                <data>
                  <type>directory</type>
                  <src>${tree}</src>
                  <includes>d3sync.jar,lib/**</includes>
                  <mapper>
                    <type>perm</type>
                    <prefix>/usr/share/d3sync</prefix>
                  </mapper>
                </data>
                <data>
                  <type>directory</type>
                  <src>${tree}/bin</src>
                  <mapper>
                    <type>perm</type>
                    <prefix>/usr/share/d3sync/bin</prefix>
                    <filemode>755</filemode>
                  </mapper>
                </data>
                <data>
                  <type>link</type>
                  <linkName>/usr/bin/d3sync</linkName>
                  <linkTarget>../share/d3sync/bin/d3sync</linkTarget>
                </data>
                <data>
                  <type>file</type>
                  <src>${project.basedir}/node.toml</src>
                  <dst>/etc/d3sync/node.toml</dst>
                  <conffile>true</conffile>
                </data>
                <data>
                  <type>directory</type>
                  <src>${project.basedir}/systemd</src>
                  <mapper>
                    <type>perm</type>
                    <prefix>/lib/systemd/system</prefix>
                  </mapper>
                </data>
                <data>
                  <type>file</type>
                  <src>${generated}/d3sync.bash</src>
                  <dst>/usr/share/bash-completion/completions/d3sync</dst>
                </data>
                <data>
                  <type>file</type>
                  <src>${generated}/d3sync.1.gz</src>
                  <dst>/usr/share/man/man1/d3sync.1.gz</dst>
                </data>
                <data>
                  <type>files</type>
                  <paths>
                    <path>${generated}/changelog.gz</path>
                    <path>${project.basedir}/doc/copyright</path>
                  </paths>
                  <dst>/usr/share/doc/d3sync</dst>
                </data>
                <data>
                  <type>directory</type>
                  <src>${tree}/docs</src>
                  <mapper>
                    <type>perm</type>
                    <prefix>/usr/share/doc/d3sync</prefix>
                  </mapper>
                </data>
              </dataSet>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The quick checks. The others need root or minutes; see docs/deployment.md. -->
    <profile>
      <id>ci</id>
      <activation>
        <property>
          <name>env.CI</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <executions>
              <execution>
                <id>check</id>
                <phase>verify</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target unless="skipTests">
                    <parallel threadCount="2">
                      <exec executable="${project.basedir}/../check/lint" failonerror="true"/>
                      <exec executable="${project.basedir}/../check/tarball" failonerror="true"/>
                      <exec executable="${project.basedir}/../check/acl" failonerror="true"/>
                    </parallel>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
