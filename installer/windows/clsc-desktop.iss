; installer/build.py compiles this with Inno Setup 6.3 or newer, and passes Version.
[Setup]
AppId=org.clsc.desktop
AppName=CLSC Desktop
AppVersion={#Version}
DefaultDirName={autopf}\CLSC Desktop
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
SetupIconFile=icon.ico
UninstallDisplayIcon={app}\clsc-desktop.exe
OutputDir=..\..\dist
OutputBaseFilename=clsc-desktop-{#Version}-setup
SolidCompression=yes
WizardStyle=modern

[InstallDelete]
; An older version's libraries must not mix with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "..\..\dist\clsc-desktop\*"; DestDir: "{app}"; Flags: ignoreversion recursesubdirs

[Icons]
Name: "{autoprograms}\CLSC Desktop"; Filename: "{app}\clsc-desktop.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.clsc"; ValueType: string; ValueData: "CLSC.Project"; Flags: uninsdeletevalue
Root: HKA; Subkey: "Software\Classes\CLSC.Project"; ValueType: string; ValueData: "CLSC Desktop project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\CLSC.Project\DefaultIcon"; ValueType: string; ValueData: "{app}\clsc-desktop.exe,0"
Root: HKA; Subkey: "Software\Classes\CLSC.Project\shell\open\command"; ValueType: string; ValueData: """{app}\clsc-desktop.exe"" ""%1"""

[Run]
Filename: "{app}\clsc-desktop.exe"; Description: "Open CLSC Desktop"; Flags: nowait postinstall skipifsilent
