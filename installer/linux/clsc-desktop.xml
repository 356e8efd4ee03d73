<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-clsc">
    <comment>CLSC Desktop project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="clsc-desktop"/>
    <glob pattern="*.clsc"/>
  </mime-type>
</mime-info>
