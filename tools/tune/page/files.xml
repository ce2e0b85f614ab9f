<?xml version="1.0" encoding="UTF-8"?>
<gresources>
  <gresource prefix="/page">
    <file>actions.js</file>
    <file>common.js</file>
    <file>controls.js</file>
    <file>figures.js</file>
    <file>index.html</file>
    <file>main.js</file>
    <file>style.css</file>
    <file>viewer.js</file>
  </gresource>
</gresources>
