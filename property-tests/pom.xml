<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.riesz</groupId>
    <artifactId>riesz-parent</artifactId>
    <version>0.1.0</version>
    <relativePath>../pom.xml</relativePath>
  </parent>

  <artifactId>riesz-laws</artifactId>
  <description>Property-based laws for spaces and operators.</description>

  <properties>
    <module.name>dev.riesz.laws</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.riesz</groupId>
      <artifactId>riesz-core</artifactId>
    </dependency>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
    </dependency>
    <dependency>
      <groupId>dev.riesz</groupId>
      <artifactId>riesz-openblas</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!-- Every law and figure is checked on both kernel paths. -->
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <systemPropertyVariables>
                <riesz.kernels>java</riesz.kernels>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>native-kernels</id>
            <phase>integration-test</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>--enable-native-access=ALL-UNNAMED</argLine>
              <!-- Slow tests that are not about the dense kernels. -->
              <excludedGroups>once</excludedGroups>
              <excludes>
                <exclude>**/IdentificationTest.java</exclude>
                <exclude>**/ReductionTest.java</exclude>
              </excludes>
              <reportNameSuffix>native</reportNameSuffix>
              <systemPropertyVariables>
                <riesz.kernels>native</riesz.kernels>
              </systemPropertyVariables>
            </configuration>
          </execution>
          <execution>
            <id>vector-api</id>
            <phase>integration-test</phase>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>--add-modules=jdk.incubator.vector</argLine>
              <includes>
                <include>**/*LawsTest.java</include>
                <include>**/AnySpaceTest.java</include>
                <include>**/NistTest.java</include>
              </includes>
              <excludedGroups>once</excludedGroups>
              <reportNameSuffix>vector</reportNameSuffix>
              <systemPropertyVariables>
                <riesz.kernels>java</riesz.kernels>
              </systemPropertyVariables>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
