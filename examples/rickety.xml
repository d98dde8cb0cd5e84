<?xml version="1.0" encoding="utf-8"?>
<Level width="2">
  <Camera x="0" y="2" minWidth="20" maxWidth="30" />
  <Birds>
    <Bird type="BirdRed" />
  </Birds>
  <Slingshot x="-8" y="-2.5" />
  <GameObjects>
    <Block type="RectMedium" material="stone" x="1" y="-2.66" rotation="90" />
    <Block type="RectMedium" material="stone" x="2.6" y="-2.66" rotation="90" />
    <Block type="RectBig" material="wood" x="1.8" y="-1.71" rotation="0" />
    <Block type="RectBig" material="wood" x="3.3" y="-1.49" rotation="0" />
    <Block type="SquareHole" material="ice" x="1.5" y="-1.02" rotation="0" />
    <Pig type="BasicSmall" material="" x="4" y="-1.155" rotation="0" />
  </GameObjects>
</Level>
