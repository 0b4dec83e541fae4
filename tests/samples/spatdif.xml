<?xml version="1.0" encoding="UTF-8"?>
<!-- The four samples named spatdif.* are one scene. -->
<spatdif version="0.3">
  <meta>
    <extensions>media interpolation direct-to-one</extensions>
    <ordering>time</ordering>
    <media>
      <id>rear</id>
      <type>file</type>
      <location>six.wav</location>
      <channel>5</channel>
      <gain units="dB">-6</gain>
    </media>
  </meta>
  <time>0.</time>
  <source>
    <name>Flûte</name>
    <position unit="aed">-30 0 1</position>
    <interpolation><type>1</type></interpolation>
    <media>
      <type>file</type>
      <location>mono.wav</location>
      <time-offset unit="ms">10</time-offset>
    </media>
  </source>
  <time unit="hms">0:00:00.020</time>
  <source>
    <name>no</name>
    <position>0.5 -0.5 0</position>
    <direct-to-one><direct-to-one>true</direct-to-one></direct-to-one>
    <media><id>rear</id></media>
    <loop><type>palindrome 2</type><points>0.01 0.03</points></loop>
  </source>
  <time unit="ms">40</time>
  <source>
    <name>Flûte</name>
    <position unit="openGL">1 0.5 0</position>
  </source>
  <time>0.05</time>
  <source>
    <name>Flûte</name>
    <present>false</present>
  </source>
</spatdif>
