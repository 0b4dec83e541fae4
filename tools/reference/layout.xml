<doxygenlayout version="1.0">
  <!-- Each page opens with its whole description, since that holds the rules for all its calls. -->
  <navindex>
    <tab type="mainpage" title="Start"/>
    <tab type="classlist" title="Types"/>
    <tab type="modules" title="C interface" intro="The C interface, mda.h, has these parts."/>
    <tab type="filelist" title="Headers"/>
    <tab type="examples"/>
  </navindex>
  <class>
    <includes/>
    <detaileddescription title="Description"/>
    <memberdecl>
      <nestedclasses/><publictypes/><publicmethods/><publicstaticmethods/><membergroups/>
      <publicattributes title="Fields"/><publicstaticattributes/><friends/>
    </memberdecl>
    <memberdef><typedefs/><enums/><constructors/><functions/><related/><variables/></memberdef>
  </class>
  <file>
    <detaileddescription title="Description"/>
    <sourcelink/>
    <memberdecl>
      <classes/><namespaces/><defines/><typedefs/><enums/><functions/><variables/>
    </memberdecl>
    <memberdef><defines/><typedefs/><enums/><functions/><variables/></memberdef>
  </file>
  <group>
    <detaileddescription title="Description"/>
    <memberdecl><classes/><defines/><typedefs/><enums/><functions/></memberdecl>
    <memberdef><defines/><typedefs/><enums/><functions/></memberdef>
  </group>
</doxygenlayout>
