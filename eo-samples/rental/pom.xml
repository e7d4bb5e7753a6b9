<?xml version="1.0" encoding="UTF-8"?>
<!-- After packaging/build, `mvn test` here fails on the slip before the test that would hang. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>com.example</groupId>
  <artifactId>rental</artifactId>
  <version>1.0</version>

  <properties>
    <eo.version>0.60.0</eo.version>
    <odin.repository>${project.baseUri}../../target/dist/maven</odin.repository>
    <maven.compiler.release>17</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <pluginRepositories>
    <pluginRepository>
      <id>odin</id>
      <url>${odin.repository}</url>
      <releases>
        <updatePolicy>always</updatePolicy>
      </releases>
    </pluginRepository>
  </pluginRepositories>

  <dependencies>
    <dependency>
      <groupId>org.eolang</groupId>
      <artifactId>eo-runtime</artifactId>
      <version>${eo.version}</version>
    </dependency>
    <dependency>
      <groupId>org.junit.jupiter</groupId>
      <artifactId>junit-jupiter</artifactId>
      <version>5.14.2</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.eolang</groupId>
        <artifactId>eo-maven-plugin</artifactId>
        <version>${eo.version}</version>
        <executions>
          <execution>
            <goals>
              <goal>register</goal>
              <goal>parse</goal>
              <goal>lint</goal>
              <goal>transpile</goal>
            </goals>
          </execution>
        </executions>
        <!-- The runtime's jar has all that this program uses, so nothing is pulled. -->
        <configuration>
          <offline>true</offline>
          <skipLinting>true</skipLinting>
          <ignoreRuntime>true</ignoreRuntime>
        </configuration>
      </plugin>
      <plugin>
        <groupId>io.github.odin-eo</groupId>
        <artifactId>odin-maven-plugin</artifactId>
        <!-- With no version Maven warns, and takes the one that was built. Name one in your own project. -->
        <executions>
          <execution>
            <goals>
              <goal>check</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.14.1</version>
        <configuration>
          <!-- Its default is inside EO's generated sources, which breaks a second build. -->
          <generatedSourcesDirectory>target/annotations</generatedSourcesDirectory>
          <generatedTestSourcesDirectory>target/test-annotations</generatedTestSourcesDirectory>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.4</version>
      </plugin>
    </plugins>
  </build>
</project>
