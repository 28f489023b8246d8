<?xml version="1.0" encoding="UTF-8"?>
<!-- Generated sample data: the stations and their readings are made up. -->
<network name="Upland weather stations" month="2024-03">
  <station id="WS101" latitude="54.2096" longitude="-4.7279" elevation="433">
    <name>Mill Sound</name>
    <opened>2006-01-27</opened>
    <link>https://weather.example.org/stations/mill-sound</link>
    <site>The mast stands on pasture, open to the south-east and sheltered by rising ground some 390 metres away.</site>
    <day date="2024-03-01" sky="cloudy">
      <temperature min="0.9" max="6.3"/>
      <pressure unit="hPa">1010.1</pressure>
      <wind from="N" knots="23"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north in the morning ahead of a slow-moving front. Spare parts &amp; batteries for the <instrument>anemometer</instrument> are on order. Readings from the <instrument>humidity probe</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-02" sky="fog">
      <temperature min="0.8" max="5.2"/>
      <pressure unit="hPa">1012.1</pressure>
      <wind from="N" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the north. Visibility fell to 250 metres in the night; the plateau could not be seen from the mast. Pressure fell quickly through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-03" sky="cloudy">
      <temperature min="2.2" max="8.3"/>
      <pressure unit="hPa">1012.2</pressure>
      <wind from="N" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order. Pressure rose steadily through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="2.2" max="6.5"/>
      <pressure unit="hPa">1012.1</pressure>
      <wind from="NE" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-05" sky="clear">
      <temperature min="0.5" max="5.7"/>
      <pressure unit="hPa">1016.8</pressure>
      <wind from="N" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the shore and had gone by 10:15am.</remarks>
    </day>
    <day date="2024-03-06" sky="cloudy">
      <temperature min="0.4" max="7.5"/>
      <pressure unit="hPa">1017.0</pressure>
      <wind from="N" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="2.3" max="7.4"/>
      <pressure unit="hPa">1014.9</pressure>
      <wind from="N" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-08" sky="clear">
      <temperature min="1.3" max="6.3"/>
      <pressure unit="hPa">1016.8</pressure>
      <wind from="N" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the shore and had gone by 12:30pm.</remarks>
    </day>
    <day date="2024-03-09" sky="cloudy">
      <temperature min="4.1" max="9.4"/>
      <pressure unit="hPa">1013.7</pressure>
      <wind from="NE" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-east at 5:15pm, with gusts of 19 knots. Readings from the <instrument>rain gauge</instrument> look too high and should be checked against the neighbouring station. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-10" sky="rain">
      <temperature min="2.4" max="9.2"/>
      <pressure unit="hPa">1007.1</pressure>
      <wind from="N" knots="5"/>
      <rainfall unit="mm">6.2</rainfall>
      <remarks>Water stood on the ridge after 9 hours of steady rain. Drizzle fell for most of the evening, and the estuary stayed under low cloud. Pressure hardly changed through the afternoon, as forecast. Readings from the <instrument>anemometer</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-11" sky="fog">
      <temperature min="0.5" max="7.8"/>
      <pressure unit="hPa">1016.7</pressure>
      <wind from="N" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="3.5" max="6.0"/>
      <pressure unit="hPa">1011.6</pressure>
      <wind from="NE" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-east in the morning ahead of a cold front. A sheet of stratus covered the lower fields, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-13" sky="rain">
      <temperature min="3.8" max="6.0"/>
      <pressure unit="hPa">1008.4</pressure>
      <wind from="NE" knots="8"/>
      <rainfall unit="mm">4.7</rainfall>
    </day>
    <day date="2024-03-14" sky="rain">
      <temperature min="4.2" max="10.8"/>
      <pressure unit="hPa">1006.1</pressure>
      <wind from="E" knots="9"/>
      <rainfall unit="mm">7.1</rainfall>
      <remarks>Drizzle fell for most of the evening, and the estuary stayed under low cloud. Water stood on the shore after 6 hours of steady rain.</remarks>
    </day>
    <day date="2024-03-15" sky="cloudy">
      <temperature min="5.4" max="8.8"/>
      <pressure unit="hPa">1017.5</pressure>
      <wind from="E" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>thermometer screen</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="6.5" max="14.3"/>
      <pressure unit="hPa">1019.3</pressure>
      <wind from="SE" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-east at 11:25am, with gusts of 15 knots. Readings from the <instrument>anemometer</instrument> look erratic and should be checked against the neighbouring station. The <instrument>barometer</instrument> was cleaned; see pages 10-15 of the station log.</remarks>
    </day>
    <day date="2024-03-17" sky="fog">
      <temperature min="9.1" max="12.4"/>
      <pressure unit="hPa">1024.4</pressure>
      <wind from="SE" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the south-east. The track over the lower fields was closed until 4:15am.</remarks>
    </day>
    <day date="2024-03-18" sky="fog">
      <temperature min="8.9" max="11.0"/>
      <pressure unit="hPa">1018.8</pressure>
      <wind from="S" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 650 metres in the night; the reservoir could not be seen from the mast. Mist lay in the hollows until the wind rose from the south. Readings from the <instrument>data logger</instrument> look too high and should be checked against the neighbouring station. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-19" sky="fog">
      <temperature min="6.8" max="12.1"/>
      <pressure unit="hPa">1020.3</pressure>
      <wind from="S" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the lower fields before dawn and eased at about 8:25pm.</remarks>
    </day>
    <day date="2024-03-20" sky="clear">
      <temperature min="6.9" max="12.8"/>
      <pressure unit="hPa">1018.8</pressure>
      <wind from="S" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the valley and had gone by 10:25am. The track over the valley was closed until 7:55pm.</remarks>
    </day>
    <day date="2024-03-21" sky="fog">
      <temperature min="9.1" max="14.4"/>
      <pressure unit="hPa">1019.7</pressure>
      <wind from="SE" knots="20"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the estuary before dawn and lifted at about 12:05am. The <instrument>data logger</instrument> was replaced; see pages 35-36 of the station log. The track over the estuary was closed until 2:20am.</remarks>
    </day>
    <day date="2024-03-22" sky="cloudy">
      <temperature min="7.2" max="11.5"/>
      <pressure unit="hPa">1020.5</pressure>
      <wind from="E" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-23" sky="fog">
      <temperature min="7.5" max="14.9"/>
      <pressure unit="hPa">1023.0</pressure>
      <wind from="E" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the east.</remarks>
    </day>
    <day date="2024-03-24" sky="fog">
      <temperature min="8.3" max="13.0"/>
      <pressure unit="hPa">1024.0</pressure>
      <wind from="E" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 650 metres in the morning; the valley could not be seen from the mast. Mist lay in the hollows until the wind rose from the east.</remarks>
    </day>
    <day date="2024-03-25" sky="cloudy">
      <temperature min="6.4" max="10.9"/>
      <pressure unit="hPa">1024.8</pressure>
      <wind from="NE" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-26" sky="cloudy">
      <temperature min="8.7" max="14.5"/>
      <pressure unit="hPa">1028.6</pressure>
      <wind from="NE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-east in the night ahead of a slow-moving front.</remarks>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="9.8" max="12.8"/>
      <pressure unit="hPa">1021.9</pressure>
      <wind from="N" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north in the evening ahead of a slow-moving front. A sheet of stratus covered the estuary, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-28" sky="cloudy">
      <temperature min="10.4" max="13.6"/>
      <pressure unit="hPa">1024.6</pressure>
      <wind from="N" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north at 2:00pm, with gusts of 26 knots.</remarks>
    </day>
    <day date="2024-03-29" sky="cloudy">
      <temperature min="7.5" max="11.9"/>
      <pressure unit="hPa">1017.7</pressure>
      <wind from="N" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-30" sky="cloudy">
      <temperature min="8.4" max="11.8"/>
      <pressure unit="hPa">1018.3</pressure>
      <wind from="N" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north in the night ahead of a cold front. The wind backed to the north at 11:10pm, with gusts of 19 knots.</remarks>
    </day>
    <day date="2024-03-31" sky="fog">
      <temperature min="7.8" max="10.4"/>
      <pressure unit="hPa">1017.5</pressure>
      <wind from="N" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
  </station>
  <station id="WS102" latitude="54.3406" longitude="-4.7285" elevation="438">
    <name>Fox Head</name>
    <opened>1998-08-25</opened>
    <link>https://weather.example.org/stations/fox-head</link>
    <site>The mast stands on shingle, open to the east and sheltered by a stone wall some 50 metres away.</site>
    <day date="2024-03-01" sky="cloudy">
      <temperature min="0.4" max="5.7"/>
      <pressure unit="hPa">1006.4</pressure>
      <wind from="NE" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. Readings from the <instrument>barometer</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-02" sky="rain">
      <temperature min="1.8" max="6.1"/>
      <pressure unit="hPa">1008.9</pressure>
      <wind from="NE" knots="22"/>
      <rainfall unit="mm">9.4</rainfall>
      <remarks>Rain spread from the north-east during the night and died away by 10:15pm. Showers, some of them heavy, followed a warm front across the reservoir. Pressure hardly changed through the morning, as forecast. The track over the lower fields was closed until 1:05am.</remarks>
    </day>
    <day date="2024-03-03" sky="rain">
      <temperature min="1.1" max="5.6"/>
      <pressure unit="hPa">1009.6</pressure>
      <wind from="NE" knots="5"/>
      <rainfall unit="mm">16.8</rainfall>
      <remarks>Showers, some of them heavy, followed a weak front across the ridge. Water stood on the estuary after 8 hours of steady rain. The <instrument>snow stake</instrument> was replaced; see pages 53-59 of the station log.</remarks>
    </day>
    <day date="2024-03-04" sky="clear">
      <temperature min="1.9" max="5.3"/>
      <pressure unit="hPa">1010.6</pressure>
      <wind from="E" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the evening, with a light breeze from the east.</remarks>
    </day>
    <day date="2024-03-05" sky="fog">
      <temperature min="2.7" max="7.6"/>
      <pressure unit="hPa">1018.0</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-06" sky="cloudy">
      <temperature min="1.6" max="7.7"/>
      <pressure unit="hPa">1012.8</pressure>
      <wind from="E" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the morning ahead of a warm front. The wind backed to the east at 9:20am, with gusts of 28 knots.</remarks>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="2.7" max="5.8"/>
      <pressure unit="hPa">1014.1</pressure>
      <wind from="SE" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the evening ahead of a weak front. The track over the estuary was closed until 12:25am.</remarks>
    </day>
    <day date="2024-03-08" sky="cloudy">
      <temperature min="2.6" max="8.1"/>
      <pressure unit="hPa">1013.7</pressure>
      <wind from="SE" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the morning ahead of a warm front.</remarks>
    </day>
    <day date="2024-03-09" sky="cloudy">
      <temperature min="1.0" max="8.7"/>
      <pressure unit="hPa">1020.9</pressure>
      <wind from="SE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-10" sky="clear">
      <temperature min="5.6" max="11.5"/>
      <pressure unit="hPa">1022.4</pressure>
      <wind from="S" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-11" sky="fog">
      <temperature min="6.0" max="8.7"/>
      <pressure unit="hPa">1020.3</pressure>
      <wind from="S" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="6.6" max="11.8"/>
      <pressure unit="hPa">1022.0</pressure>
      <wind from="SW" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="6.1" max="10.1"/>
      <pressure unit="hPa">1020.7</pressure>
      <wind from="W" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 10:20am, with gusts of 17 knots. Cloud thickened from the west in the night ahead of a weak front. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-14" sky="cloudy">
      <temperature min="5.5" max="10.8"/>
      <pressure unit="hPa">1022.0</pressure>
      <wind from="W" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. The track over the lower fields was closed until 4:55pm. Readings from the <instrument>anemometer</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-15" sky="cloudy">
      <temperature min="8.6" max="14.6"/>
      <pressure unit="hPa">1023.9</pressure>
      <wind from="NW" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge. Pressure hardly changed through the night, as forecast. The <instrument>barometer</instrument> was inspected and found in order; see pages 65-68 of the station log.</remarks>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="7.9" max="13.1"/>
      <pressure unit="hPa">1022.3</pressure>
      <wind from="N" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-17" sky="clear">
      <temperature min="7.2" max="13.8"/>
      <pressure unit="hPa">1021.7</pressure>
      <wind from="NE" knots="20"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the valley and had gone by 7:50pm. High pressure gave 5 hours of sunshine and unusually dry air. The <instrument>wind vane</instrument> was freed of ice; see pages 6-7 of the station log.</remarks>
    </day>
    <day date="2024-03-18" sky="clear">
      <temperature min="6.4" max="11.8"/>
      <pressure unit="hPa">1024.3</pressure>
      <wind from="NE" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="7.1" max="12.0"/>
      <pressure unit="hPa">1022.7</pressure>
      <wind from="NE" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-east in the evening ahead of a warm front.</remarks>
    </day>
    <day date="2024-03-20" sky="cloudy">
      <temperature min="6.7" max="12.1"/>
      <pressure unit="hPa">1016.7</pressure>
      <wind from="N" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north at 8:35am, with gusts of 10 knots. Cloud thickened from the north in the morning ahead of a weak front. The <instrument>wind vane</instrument> was cleaned; see pages 110-112 of the station log. The track over the ridge was closed until 2:50pm.</remarks>
    </day>
    <day date="2024-03-21" sky="fog">
      <temperature min="4.2" max="11.2"/>
      <pressure unit="hPa">1017.3</pressure>
      <wind from="NE" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-22" sky="cloudy">
      <temperature min="2.7" max="7.4"/>
      <pressure unit="hPa">1018.5</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-23" sky="fog">
      <temperature min="2.3" max="6.1"/>
      <pressure unit="hPa">1028.6</pressure>
      <wind from="SE" knots="22"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the valley before dawn and lifted at about 10:10am.</remarks>
    </day>
    <day date="2024-03-24" sky="cloudy">
      <temperature min="3.9" max="9.2"/>
      <pressure unit="hPa">1026.0</pressure>
      <wind from="SE" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the valley, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>rain gauge</instrument> are on order. The <instrument>wind vane</instrument> was cleaned; see pages 130-133 of the station log.</remarks>
    </day>
    <day date="2024-03-25" sky="clear">
      <temperature min="2.9" max="7.1"/>
      <pressure unit="hPa">1022.1</pressure>
      <wind from="SE" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the plateau and had gone by 10:00pm. The track over the reservoir was closed until 8:30pm.</remarks>
    </day>
    <day date="2024-03-26" sky="cloudy">
      <temperature min="2.6" max="10.2"/>
      <pressure unit="hPa">1024.8</pressure>
      <wind from="E" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the east at 5:20pm, with gusts of 32 knots. A sheet of stratus covered the lower fields, but no rain reached the gauge. Readings from the <instrument>snow stake</instrument> look erratic and should be checked against the neighbouring station. Pressure rose steadily through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="0.4" max="6.5"/>
      <pressure unit="hPa">1022.5</pressure>
      <wind from="SE" knots="25"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the evening ahead of a cold front. Spare parts &amp; batteries for the <instrument>wind vane</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-28" sky="clear">
      <temperature min="1.7" max="8.8"/>
      <pressure unit="hPa">1021.2</pressure>
      <wind from="S" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-29" sky="cloudy">
      <temperature min="2.6" max="10.4"/>
      <pressure unit="hPa">1018.9</pressure>
      <wind from="S" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the afternoon ahead of a weak front. A sheet of stratus covered the reservoir, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-30" sky="clear">
      <temperature min="2.5" max="9.6"/>
      <pressure unit="hPa">1017.8</pressure>
      <wind from="S" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-31" sky="cloudy">
      <temperature min="-1.1" max="4.1"/>
      <pressure unit="hPa">1020.8</pressure>
      <wind from="SE" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the valley, but no rain reached the gauge.</remarks>
    </day>
  </station>
  <station id="WS103" latitude="56.6680" longitude="-3.6831" elevation="571">
    <name>Raven Gap</name>
    <opened>1971-05-14</opened>
    <link>https://weather.example.org/stations/raven-gap</link>
    <site>The mast stands on a river terrace, open to the south-east and sheltered by a stone wall some 30 metres away.</site>
    <day date="2024-03-01" sky="fog">
      <temperature min="-1.3" max="3.8"/>
      <pressure unit="hPa">1010.6</pressure>
      <wind from="S" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-02" sky="fog">
      <temperature min="-0.4" max="4.5"/>
      <pressure unit="hPa">1018.8</pressure>
      <wind from="S" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-03" sky="clear">
      <temperature min="2.2" max="7.1"/>
      <pressure unit="hPa">1016.7</pressure>
      <wind from="S" knots="25"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the afternoon, with a light breeze from the south. High pressure gave 3 hours of sunshine and unusually dry air. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="0.9" max="6.5"/>
      <pressure unit="hPa">1019.2</pressure>
      <wind from="SW" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the night ahead of a weak front. The wind backed to the south-west at 4:05am, with gusts of 22 knots. The track over the shore was closed until 1:45pm. The <instrument>radio link</instrument> was inspected and found in order; see pages 94-96 of the station log.</remarks>
    </day>
    <day date="2024-03-05" sky="fog">
      <temperature min="0.8" max="7.3"/>
      <pressure unit="hPa">1013.9</pressure>
      <wind from="W" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 100 metres in the evening; the reservoir could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-06" sky="cloudy">
      <temperature min="4.6" max="7.7"/>
      <pressure unit="hPa">1017.5</pressure>
      <wind from="SW" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-west at 8:50am, with gusts of 17 knots. The <instrument>wind vane</instrument> was cleaned; see pages 38-39 of the station log. Readings from the <instrument>snow stake</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-07" sky="fog">
      <temperature min="5.7" max="11.2"/>
      <pressure unit="hPa">1019.1</pressure>
      <wind from="W" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the west. Visibility fell to 600 metres in the evening; the lower fields could not be seen from the mast. The track over the estuary was closed until 11:55am.</remarks>
    </day>
    <day date="2024-03-08" sky="cloudy">
      <temperature min="3.1" max="10.3"/>
      <pressure unit="hPa">1024.2</pressure>
      <wind from="NW" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-09" sky="clear">
      <temperature min="5.7" max="13.1"/>
      <pressure unit="hPa">1027.5</pressure>
      <wind from="W" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the ridge and had gone by 12:25pm. The sky stayed clear through the evening, with a light breeze from the west. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-10" sky="clear">
      <temperature min="6.1" max="12.3"/>
      <pressure unit="hPa">1030.2</pressure>
      <wind from="NW" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 7 hours of sunshine and unusually dry air. A ground frost whitened the reservoir and had gone by 9:30am. Spare parts &amp; batteries for the <instrument>radio link</instrument> are on order. Readings from the <instrument>snow stake</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-11" sky="fog">
      <temperature min="5.8" max="12.7"/>
      <pressure unit="hPa">1024.7</pressure>
      <wind from="W" knots="25"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="7.6" max="13.1"/>
      <pressure unit="hPa">1022.7</pressure>
      <wind from="W" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 1:00am, with gusts of 15 knots. Cloud thickened from the west in the afternoon ahead of a weak front. The <instrument>wind vane</instrument> was replaced; see pages 52-56 of the station log. The track over the plateau was closed until 9:25am.</remarks>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="7.9" max="13.2"/>
      <pressure unit="hPa">1023.2</pressure>
      <wind from="W" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the west in the afternoon ahead of a weak front.</remarks>
    </day>
    <day date="2024-03-14" sky="cloudy">
      <temperature min="9.2" max="14.8"/>
      <pressure unit="hPa">1023.2</pressure>
      <wind from="W" knots="23"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-15" sky="clear">
      <temperature min="8.3" max="13.0"/>
      <pressure unit="hPa">1020.1</pressure>
      <wind from="W" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="11.4" max="16.3"/>
      <pressure unit="hPa">1014.1</pressure>
      <wind from="W" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the valley, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-17" sky="cloudy">
      <temperature min="7.3" max="12.8"/>
      <pressure unit="hPa">1019.7</pressure>
      <wind from="NW" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the plateau, but no rain reached the gauge. Cloud thickened from the north-west in the evening ahead of a weak front. Pressure fell quickly through the evening, as forecast. Readings from the <instrument>solar panel</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-18" sky="clear">
      <temperature min="5.7" max="10.6"/>
      <pressure unit="hPa">1015.3</pressure>
      <wind from="N" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the lower fields and had gone by 9:10am.</remarks>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="7.6" max="12.4"/>
      <pressure unit="hPa">1016.7</pressure>
      <wind from="NE" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-east at 11:05pm, with gusts of 25 knots. A sheet of stratus covered the estuary, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-20" sky="cloudy">
      <temperature min="5.3" max="9.1"/>
      <pressure unit="hPa">1010.8</pressure>
      <wind from="NE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-east in the night ahead of a cold front. A sheet of stratus covered the estuary, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order. The track over the ridge was closed until 1:15pm.</remarks>
    </day>
    <day date="2024-03-21" sky="fog">
      <temperature min="6.3" max="10.6"/>
      <pressure unit="hPa">1014.8</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the east. Pressure fell quickly through the night, as forecast. Readings from the <instrument>wind vane</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-22" sky="clear">
      <temperature min="7.6" max="12.3"/>
      <pressure unit="hPa">1016.8</pressure>
      <wind from="SE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the reservoir and had gone by 3:15am. The sky stayed clear through the night, with a light breeze from the south-east. Pressure rose steadily through the morning, as forecast. Spare parts &amp; batteries for the <instrument>anemometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-23" sky="clear">
      <temperature min="7.7" max="12.7"/>
      <pressure unit="hPa">1011.8</pressure>
      <wind from="SE" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 5 hours of sunshine and unusually dry air. A ground frost whitened the lower fields and had gone by 8:05am.</remarks>
    </day>
    <day date="2024-03-24" sky="fog">
      <temperature min="12.0" max="15.4"/>
      <pressure unit="hPa">1018.6</pressure>
      <wind from="SE" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the lower fields before dawn and lifted at about 3:55pm. Mist lay in the hollows until the wind rose from the south-east.</remarks>
    </day>
    <day date="2024-03-25" sky="cloudy">
      <temperature min="9.8" max="14.6"/>
      <pressure unit="hPa">1018.0</pressure>
      <wind from="S" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south at 9:05am, with gusts of 33 knots. The track over the reservoir was closed until 12:25am.</remarks>
    </day>
    <day date="2024-03-26" sky="cloudy">
      <temperature min="10.5" max="13.0"/>
      <pressure unit="hPa">1022.5</pressure>
      <wind from="S" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="8.9" max="13.0"/>
      <pressure unit="hPa">1021.7</pressure>
      <wind from="S" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the evening ahead of a cold front. The wind backed to the south at 12:00am, with gusts of 32 knots. The <instrument>barometer</instrument> was replaced; see pages 80-85 of the station log. Readings from the <instrument>humidity probe</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-28" sky="fog">
      <temperature min="8.4" max="13.1"/>
      <pressure unit="hPa">1024.5</pressure>
      <wind from="SW" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the south-west. Visibility fell to 500 metres in the afternoon; the reservoir could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-29" sky="clear">
      <temperature min="4.5" max="11.6"/>
      <pressure unit="hPa">1020.6</pressure>
      <wind from="SW" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the estuary and had gone by 1:40am.</remarks>
    </day>
    <day date="2024-03-30" sky="cloudy">
      <temperature min="6.2" max="11.5"/>
      <pressure unit="hPa">1019.4</pressure>
      <wind from="W" knots="29"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-31" sky="clear">
      <temperature min="4.8" max="12.8"/>
      <pressure unit="hPa">1018.8</pressure>
      <wind from="SW" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the afternoon, with a light breeze from the south-west. High pressure gave 4 hours of sunshine and unusually dry air. Pressure fell quickly through the afternoon, as forecast. Spare parts &amp; batteries for the <instrument>radio link</instrument> are on order.</remarks>
    </day>
  </station>
  <station id="WS104" latitude="55.1915" longitude="-3.7574" elevation="704">
    <name>Cold Ridge</name>
    <opened>2002-06-02</opened>
    <link>https://weather.example.org/stations/cold-ridge</link>
    <site>The mast stands on salt marsh, open to the south-east and sheltered by rising ground some 20 metres away.</site>
    <day date="2024-03-01" sky="clear">
      <temperature min="0.4" max="4.8"/>
      <pressure unit="hPa">1015.6</pressure>
      <wind from="NE" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-02" sky="clear">
      <temperature min="2.7" max="8.0"/>
      <pressure unit="hPa">1015.6</pressure>
      <wind from="E" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 4 hours of sunshine and unusually dry air. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-03" sky="fog">
      <temperature min="1.8" max="7.3"/>
      <pressure unit="hPa">1023.0</pressure>
      <wind from="E" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 200 metres in the morning; the lower fields could not be seen from the mast. Pressure hardly changed through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="2.2" max="8.8"/>
      <pressure unit="hPa">1020.7</pressure>
      <wind from="SE" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-east at 10:15am, with gusts of 16 knots. The track over the estuary was closed until 11:35am.</remarks>
    </day>
    <day date="2024-03-05" sky="cloudy">
      <temperature min="3.2" max="6.9"/>
      <pressure unit="hPa">1018.9</pressure>
      <wind from="SE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-east at 11:10pm, with gusts of 26 knots. Cloud thickened from the south-east in the afternoon ahead of a warm front. Pressure hardly changed through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-06" sky="rain">
      <temperature min="4.0" max="10.1"/>
      <pressure unit="hPa">1007.0</pressure>
      <wind from="S" knots="2"/>
      <rainfall unit="mm">0.9</rainfall>
      <remarks>Rain spread from the south during the morning and cleared by 8:30pm. Drizzle fell for most of the night, and the ridge stayed under low cloud.</remarks>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="2.0" max="6.6"/>
      <pressure unit="hPa">999.2</pressure>
      <wind from="S" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the morning ahead of a slow-moving front.</remarks>
    </day>
    <day date="2024-03-08" sky="rain">
      <temperature min="2.5" max="6.2"/>
      <pressure unit="hPa">999.9</pressure>
      <wind from="SW" knots="15"/>
      <rainfall unit="mm">26.9</rainfall>
      <remarks>Drizzle fell for most of the evening, and the estuary stayed under low cloud. Rain spread from the south-west during the afternoon and cleared by 4:40pm. Pressure hardly changed through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-09" sky="rain">
      <temperature min="-1.4" max="5.1"/>
      <pressure unit="hPa">1005.0</pressure>
      <wind from="W" knots="28"/>
      <rainfall unit="mm">14.0</rainfall>
      <remarks>Rain spread from the west during the night and eased by 1:55am. Water stood on the ridge after 5 hours of steady rain.</remarks>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="-0.5" max="6.8"/>
      <pressure unit="hPa">1008.2</pressure>
      <wind from="NW" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge. The wind backed to the north-west at 6:50pm, with gusts of 23 knots. Readings from the <instrument>snow stake</instrument> look too high and should be checked against the neighbouring station. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="1.9" max="6.3"/>
      <pressure unit="hPa">1010.7</pressure>
      <wind from="N" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north in the morning ahead of a cold front. A sheet of stratus covered the lower fields, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-12" sky="clear">
      <temperature min="2.7" max="6.7"/>
      <pressure unit="hPa">1012.8</pressure>
      <wind from="N" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 5 hours of sunshine and unusually dry air. The track over the valley was closed until 2:10am.</remarks>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="2.0" max="8.9"/>
      <pressure unit="hPa">1017.2</pressure>
      <wind from="N" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north in the evening ahead of a weak front.</remarks>
    </day>
    <day date="2024-03-14" sky="cloudy">
      <temperature min="3.6" max="11.1"/>
      <pressure unit="hPa">1017.6</pressure>
      <wind from="N" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north at 8:40pm, with gusts of 26 knots. The <instrument>solar panel</instrument> was inspected and found in order; see pages 3-5 of the station log.</remarks>
    </day>
    <day date="2024-03-15" sky="clear">
      <temperature min="4.1" max="9.4"/>
      <pressure unit="hPa">1019.6</pressure>
      <wind from="N" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="1.8" max="8.7"/>
      <pressure unit="hPa">1010.3</pressure>
      <wind from="N" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-17" sky="cloudy">
      <temperature min="3.3" max="9.4"/>
      <pressure unit="hPa">1011.7</pressure>
      <wind from="NE" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-east at 2:35pm, with gusts of 15 knots. A sheet of stratus covered the valley, but no rain reached the gauge. The <instrument>humidity probe</instrument> was recalibrated; see pages 79-82 of the station log.</remarks>
    </day>
    <day date="2024-03-18" sky="cloudy">
      <temperature min="2.0" max="10.4"/>
      <pressure unit="hPa">1017.6</pressure>
      <wind from="E" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the afternoon ahead of a weak front.</remarks>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="2.7" max="9.1"/>
      <pressure unit="hPa">1021.5</pressure>
      <wind from="SE" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-east at 11:05pm, with gusts of 19 knots. Cloud thickened from the south-east in the afternoon ahead of a slow-moving front. Pressure rose steadily through the morning, as forecast. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-20" sky="cloudy">
      <temperature min="4.9" max="9.6"/>
      <pressure unit="hPa">1022.9</pressure>
      <wind from="S" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-21" sky="fog">
      <temperature min="5.3" max="12.3"/>
      <pressure unit="hPa">1020.4</pressure>
      <wind from="SW" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 450 metres in the evening; the reservoir could not be seen from the mast. Pressure rose steadily through the evening, as forecast. Spare parts &amp; batteries for the <instrument>wind vane</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-22" sky="clear">
      <temperature min="2.2" max="7.2"/>
      <pressure unit="hPa">1023.5</pressure>
      <wind from="SW" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 2 hours of sunshine and unusually dry air. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-23" sky="fog">
      <temperature min="5.0" max="8.1"/>
      <pressure unit="hPa">1022.1</pressure>
      <wind from="SW" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the lower fields before dawn and died away at about 11:25pm. Pressure hardly changed through the afternoon, as forecast. The <instrument>solar panel</instrument> was inspected and found in order; see pages 126-128 of the station log.</remarks>
    </day>
    <day date="2024-03-24" sky="clear">
      <temperature min="7.2" max="11.5"/>
      <pressure unit="hPa">1018.5</pressure>
      <wind from="W" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the shore and had gone by 9:55pm.</remarks>
    </day>
    <day date="2024-03-25" sky="cloudy">
      <temperature min="8.3" max="13.3"/>
      <pressure unit="hPa">1017.1</pressure>
      <wind from="W" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the west in the morning ahead of a warm front. Readings from the <instrument>data logger</instrument> look too high and should be checked against the neighbouring station. The track over the valley was closed until 4:55pm.</remarks>
    </day>
    <day date="2024-03-26" sky="cloudy">
      <temperature min="10.8" max="13.6"/>
      <pressure unit="hPa">1013.2</pressure>
      <wind from="NW" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-west in the night ahead of a slow-moving front. Readings from the <instrument>rain gauge</instrument> look too high and should be checked against the neighbouring station. Spare parts &amp; batteries for the <instrument>rain gauge</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="10.7" max="15.2"/>
      <pressure unit="hPa">1013.1</pressure>
      <wind from="W" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the west in the morning ahead of a cold front. A sheet of stratus covered the valley, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-28" sky="cloudy">
      <temperature min="9.7" max="14.0"/>
      <pressure unit="hPa">1014.6</pressure>
      <wind from="W" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 7:45am, with gusts of 25 knots. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order. Readings from the <instrument>barometer</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-29" sky="clear">
      <temperature min="9.8" max="13.8"/>
      <pressure unit="hPa">1014.9</pressure>
      <wind from="W" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-30" sky="fog">
      <temperature min="10.4" max="15.0"/>
      <pressure unit="hPa">1019.5</pressure>
      <wind from="W" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 300 metres in the evening; the lower fields could not be seen from the mast. The <instrument>data logger</instrument> was replaced; see pages 58-59 of the station log. Readings from the <instrument>radio link</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-31" sky="fog">
      <temperature min="8.2" max="16.7"/>
      <pressure unit="hPa">1017.9</pressure>
      <wind from="W" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
  </station>
  <station id="WS105" latitude="55.0270" longitude="-2.5031" elevation="476">
    <name>Crow Point</name>
    <opened>1955-07-27</opened>
    <link>https://weather.example.org/stations/crow-point</link>
    <site>The mast stands on salt marsh, open to the north-east and sheltered by a stone wall some 240 metres away.</site>
    <day date="2024-03-01" sky="cloudy">
      <temperature min="0.9" max="5.6"/>
      <pressure unit="hPa">1012.6</pressure>
      <wind from="SW" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the morning ahead of a cold front. The track over the reservoir was closed until 6:10am.</remarks>
    </day>
    <day date="2024-03-02" sky="cloudy">
      <temperature min="1.3" max="7.1"/>
      <pressure unit="hPa">1017.6</pressure>
      <wind from="SW" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-03" sky="fog">
      <temperature min="3.5" max="7.4"/>
      <pressure unit="hPa">1018.3</pressure>
      <wind from="SW" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the valley before dawn and eased at about 4:30pm. Visibility fell to 200 metres in the morning; the plateau could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-04" sky="clear">
      <temperature min="5.2" max="8.5"/>
      <pressure unit="hPa">1020.9</pressure>
      <wind from="SW" knots="22"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-05" sky="clear">
      <temperature min="3.0" max="8.3"/>
      <pressure unit="hPa">1020.7</pressure>
      <wind from="S" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 2 hours of sunshine and unusually dry air. Pressure fell quickly through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-06" sky="cloudy">
      <temperature min="-0.4" max="5.3"/>
      <pressure unit="hPa">1019.2</pressure>
      <wind from="SW" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the afternoon ahead of a cold front. The <instrument>wind vane</instrument> was replaced; see pages 176-180 of the station log.</remarks>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="1.6" max="6.4"/>
      <pressure unit="hPa">1018.3</pressure>
      <wind from="SW" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the morning ahead of a warm front. A sheet of stratus covered the shore, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-08" sky="cloudy">
      <temperature min="4.5" max="9.9"/>
      <pressure unit="hPa">1023.1</pressure>
      <wind from="SW" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-09" sky="cloudy">
      <temperature min="3.8" max="12.3"/>
      <pressure unit="hPa">1015.4</pressure>
      <wind from="S" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south at 11:15pm, with gusts of 18 knots. Spare parts &amp; batteries for the <instrument>anemometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="4.8" max="10.5"/>
      <pressure unit="hPa">1023.1</pressure>
      <wind from="S" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the morning ahead of a cold front. The wind backed to the south at 8:55am, with gusts of 21 knots. Readings from the <instrument>snow stake</instrument> look too high and should be checked against the neighbouring station. The track over the valley was closed until 1:05am.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="7.5" max="11.1"/>
      <pressure unit="hPa">1021.1</pressure>
      <wind from="SE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge. The wind backed to the south-east at 3:55pm, with gusts of 22 knots.</remarks>
    </day>
    <day date="2024-03-12" sky="fog">
      <temperature min="5.3" max="10.6"/>
      <pressure unit="hPa">1023.4</pressure>
      <wind from="S" knots="20"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the south. Visibility fell to 350 metres in the morning; the lower fields could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="7.1" max="12.4"/>
      <pressure unit="hPa">1023.5</pressure>
      <wind from="S" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the afternoon ahead of a slow-moving front. A sheet of stratus covered the ridge, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-14" sky="fog">
      <temperature min="4.3" max="11.6"/>
      <pressure unit="hPa">1025.0</pressure>
      <wind from="S" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the ridge before dawn and eased at about 1:40am. The <instrument>anemometer</instrument> was replaced; see pages 166-168 of the station log.</remarks>
    </day>
    <day date="2024-03-15" sky="cloudy">
      <temperature min="6.1" max="12.7"/>
      <pressure unit="hPa">1020.3</pressure>
      <wind from="S" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the afternoon ahead of a slow-moving front. Pressure rose steadily through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-16" sky="clear">
      <temperature min="6.3" max="11.7"/>
      <pressure unit="hPa">1022.1</pressure>
      <wind from="S" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the ridge and had gone by 5:25pm.</remarks>
    </day>
    <day date="2024-03-17" sky="cloudy">
      <temperature min="7.0" max="12.5"/>
      <pressure unit="hPa">1014.9</pressure>
      <wind from="SE" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. The wind backed to the south-east at 4:05am, with gusts of 29 knots.</remarks>
    </day>
    <day date="2024-03-18" sky="fog">
      <temperature min="8.5" max="13.4"/>
      <pressure unit="hPa">1014.1</pressure>
      <wind from="S" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 350 metres in the morning; the shore could not be seen from the mast. Mist lay in the hollows until the wind rose from the south. The track over the estuary was closed until 4:55am. Spare parts &amp; batteries for the <instrument>rain gauge</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="8.4" max="15.7"/>
      <pressure unit="hPa">1014.2</pressure>
      <wind from="SE" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the afternoon ahead of a slow-moving front. Pressure hardly changed through the afternoon, as forecast. The <instrument>anemometer</instrument> was inspected and found in order; see pages 111-117 of the station log.</remarks>
    </day>
    <day date="2024-03-20" sky="cloudy">
      <temperature min="7.5" max="13.6"/>
      <pressure unit="hPa">1012.7</pressure>
      <wind from="SE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-21" sky="cloudy">
      <temperature min="7.2" max="12.9"/>
      <pressure unit="hPa">1020.5</pressure>
      <wind from="SE" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the night ahead of a weak front. A sheet of stratus covered the valley, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-22" sky="clear">
      <temperature min="6.0" max="13.4"/>
      <pressure unit="hPa">1022.3</pressure>
      <wind from="E" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the plateau and had gone by 11:25pm. High pressure gave 9 hours of sunshine and unusually dry air.</remarks>
    </day>
    <day date="2024-03-23" sky="cloudy">
      <temperature min="5.8" max="11.0"/>
      <pressure unit="hPa">1018.1</pressure>
      <wind from="E" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the morning ahead of a warm front. A sheet of stratus covered the estuary, but no rain reached the gauge. The <instrument>rain gauge</instrument> was cleaned; see pages 95-96 of the station log.</remarks>
    </day>
    <day date="2024-03-24" sky="clear">
      <temperature min="4.3" max="8.1"/>
      <pressure unit="hPa">1020.3</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 2 hours of sunshine and unusually dry air. The sky stayed clear through the morning, with a light breeze from the east. The <instrument>rain gauge</instrument> was inspected and found in order; see pages 114-120 of the station log.</remarks>
    </day>
    <day date="2024-03-25" sky="fog">
      <temperature min="5.4" max="10.3"/>
      <pressure unit="hPa">1015.5</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 550 metres in the afternoon; the shore could not be seen from the mast. Readings from the <instrument>snow stake</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-26" sky="fog">
      <temperature min="3.0" max="10.9"/>
      <pressure unit="hPa">1018.7</pressure>
      <wind from="SE" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the south-east. Visibility fell to 250 metres in the evening; the valley could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-27" sky="clear">
      <temperature min="4.4" max="7.8"/>
      <pressure unit="hPa">1015.2</pressure>
      <wind from="S" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the morning, with a light breeze from the south. Spare parts &amp; batteries for the <instrument>anemometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-28" sky="cloudy">
      <temperature min="3.1" max="10.1"/>
      <pressure unit="hPa">1015.6</pressure>
      <wind from="SW" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the ridge, but no rain reached the gauge. Cloud thickened from the south-west in the evening ahead of a slow-moving front. Readings from the <instrument>humidity probe</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-29" sky="cloudy">
      <temperature min="1.4" max="6.9"/>
      <pressure unit="hPa">1016.0</pressure>
      <wind from="SW" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-west at 4:40am, with gusts of 9 knots. The <instrument>humidity probe</instrument> was inspected and found in order; see pages 5-10 of the station log. Pressure fell quickly through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-30" sky="cloudy">
      <temperature min="0.6" max="7.4"/>
      <pressure unit="hPa">1020.3</pressure>
      <wind from="SW" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the night ahead of a warm front. Spare parts &amp; batteries for the <instrument>rain gauge</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-31" sky="fog">
      <temperature min="0.4" max="5.8"/>
      <pressure unit="hPa">1018.4</pressure>
      <wind from="SW" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the estuary before dawn and cleared at about 10:10am. The <instrument>anemometer</instrument> was inspected and found in order; see pages 131-135 of the station log. Pressure hardly changed through the morning, as forecast.</remarks>
    </day>
  </station>
  <station id="WS106" latitude="55.5319" longitude="-4.4957" elevation="200">
    <name>West Gap</name>
    <opened>1978-07-09</opened>
    <link>https://weather.example.org/stations/west-gap</link>
    <site>The mast stands on dune grass, open to the north-east and sheltered by a stone wall some 310 metres away.</site>
    <day date="2024-03-01" sky="cloudy">
      <temperature min="4.1" max="9.4"/>
      <pressure unit="hPa">1010.2</pressure>
      <wind from="NW" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. Cloud thickened from the north-west in the night ahead of a slow-moving front. The track over the plateau was closed until 3:50am.</remarks>
    </day>
    <day date="2024-03-02" sky="cloudy">
      <temperature min="3.8" max="8.9"/>
      <pressure unit="hPa">1009.6</pressure>
      <wind from="NW" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-west in the night ahead of a cold front.</remarks>
    </day>
    <day date="2024-03-03" sky="fog">
      <temperature min="2.4" max="9.9"/>
      <pressure unit="hPa">1013.0</pressure>
      <wind from="NW" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="3.6" max="8.9"/>
      <pressure unit="hPa">1011.8</pressure>
      <wind from="NW" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-05" sky="cloudy">
      <temperature min="4.8" max="8.6"/>
      <pressure unit="hPa">1007.5</pressure>
      <wind from="NW" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-west at 9:35am, with gusts of 13 knots. The track over the estuary was closed until 6:55pm.</remarks>
    </day>
    <day date="2024-03-06" sky="rain">
      <temperature min="3.0" max="8.0"/>
      <pressure unit="hPa">1003.3</pressure>
      <wind from="W" knots="9"/>
      <rainfall unit="mm">6.2</rainfall>
    </day>
    <day date="2024-03-07" sky="rain">
      <temperature min="3.8" max="7.2"/>
      <pressure unit="hPa">1007.4</pressure>
      <wind from="W" knots="5"/>
      <rainfall unit="mm">10.6</rainfall>
      <remarks>Rain spread from the west during the night and cleared by 12:10pm. Showers, some of them heavy, followed a weak front across the valley.</remarks>
    </day>
    <day date="2024-03-08" sky="cloudy">
      <temperature min="3.8" max="10.3"/>
      <pressure unit="hPa">1014.2</pressure>
      <wind from="NW" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-west at 11:00am, with gusts of 18 knots. The <instrument>barometer</instrument> was freed of ice; see pages 85-88 of the station log.</remarks>
    </day>
    <day date="2024-03-09" sky="fog">
      <temperature min="5.9" max="12.0"/>
      <pressure unit="hPa">1016.6</pressure>
      <wind from="NW" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 300 metres in the night; the ridge could not be seen from the mast. The <instrument>anemometer</instrument> was cleaned; see pages 71-73 of the station log. The track over the plateau was closed until 9:35pm.</remarks>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="4.5" max="10.6"/>
      <pressure unit="hPa">1020.5</pressure>
      <wind from="NW" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-west at 6:50am, with gusts of 24 knots. The track over the lower fields was closed until 6:30pm. The <instrument>wind vane</instrument> was recalibrated; see pages 96-99 of the station log.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="4.8" max="9.8"/>
      <pressure unit="hPa">1022.4</pressure>
      <wind from="NW" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-west in the afternoon ahead of a warm front. The track over the reservoir was closed until 10:55am.</remarks>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="2.7" max="8.2"/>
      <pressure unit="hPa">1023.1</pressure>
      <wind from="N" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. The <instrument>solar panel</instrument> was recalibrated; see pages 21-23 of the station log.</remarks>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="1.2" max="6.8"/>
      <pressure unit="hPa">1020.7</pressure>
      <wind from="N" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. Pressure fell quickly through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-14" sky="cloudy">
      <temperature min="0.7" max="6.8"/>
      <pressure unit="hPa">1014.7</pressure>
      <wind from="N" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north at 8:30pm, with gusts of 20 knots.</remarks>
    </day>
    <day date="2024-03-15" sky="cloudy">
      <temperature min="1.3" max="6.4"/>
      <pressure unit="hPa">1011.5</pressure>
      <wind from="N" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-16" sky="clear">
      <temperature min="2.5" max="8.2"/>
      <pressure unit="hPa">1016.1</pressure>
      <wind from="N" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 9 hours of sunshine and unusually dry air. The <instrument>anemometer</instrument> was replaced; see pages 58-62 of the station log. Pressure hardly changed through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-17" sky="cloudy">
      <temperature min="2.5" max="5.3"/>
      <pressure unit="hPa">1020.1</pressure>
      <wind from="NW" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-18" sky="fog">
      <temperature min="-1.2" max="5.2"/>
      <pressure unit="hPa">1023.4</pressure>
      <wind from="N" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 700 metres in the morning; the valley could not be seen from the mast. Fog formed over the shore before dawn and eased at about 8:10pm. Pressure fell quickly through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-19" sky="clear">
      <temperature min="1.9" max="6.8"/>
      <pressure unit="hPa">1022.8</pressure>
      <wind from="N" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-20" sky="fog">
      <temperature min="-1.0" max="4.1"/>
      <pressure unit="hPa">1027.3</pressure>
      <wind from="N" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 200 metres in the afternoon; the ridge could not be seen from the mast. Mist lay in the hollows until the wind rose from the north.</remarks>
    </day>
    <day date="2024-03-21" sky="cloudy">
      <temperature min="-2.6" max="3.9"/>
      <pressure unit="hPa">1023.3</pressure>
      <wind from="NE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-22" sky="clear">
      <temperature min="-0.4" max="5.5"/>
      <pressure unit="hPa">1025.4</pressure>
      <wind from="E" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-23" sky="clear">
      <temperature min="1.5" max="8.1"/>
      <pressure unit="hPa">1023.5</pressure>
      <wind from="E" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the evening, with a light breeze from the east. Pressure hardly changed through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-24" sky="cloudy">
      <temperature min="4.3" max="9.9"/>
      <pressure unit="hPa">1024.9</pressure>
      <wind from="SE" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the night ahead of a warm front. A sheet of stratus covered the shore, but no rain reached the gauge. The track over the shore was closed until 4:25pm. Readings from the <instrument>solar panel</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-25" sky="cloudy">
      <temperature min="6.4" max="9.5"/>
      <pressure unit="hPa">1017.4</pressure>
      <wind from="SE" knots="19"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. The <instrument>data logger</instrument> was replaced; see pages 137-139 of the station log.</remarks>
    </day>
    <day date="2024-03-26" sky="clear">
      <temperature min="7.4" max="14.5"/>
      <pressure unit="hPa">1020.0</pressure>
      <wind from="E" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-27" sky="fog">
      <temperature min="8.0" max="14.9"/>
      <pressure unit="hPa">1023.9</pressure>
      <wind from="NE" knots="19"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 100 metres in the morning; the plateau could not be seen from the mast. Mist lay in the hollows until the wind rose from the north-east. Readings from the <instrument>humidity probe</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-28" sky="fog">
      <temperature min="9.1" max="13.2"/>
      <pressure unit="hPa">1021.7</pressure>
      <wind from="NE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the north-east. Visibility fell to 700 metres in the night; the valley could not be seen from the mast. The <instrument>radio link</instrument> was freed of ice; see pages 62-63 of the station log. Pressure fell quickly through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-29" sky="cloudy">
      <temperature min="8.0" max="13.0"/>
      <pressure unit="hPa">1019.6</pressure>
      <wind from="E" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>radio link</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-30" sky="fog">
      <temperature min="7.7" max="13.2"/>
      <pressure unit="hPa">1023.7</pressure>
      <wind from="NE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 250 metres in the morning; the estuary could not be seen from the mast. Fog formed over the lower fields before dawn and lifted at about 9:10pm. The track over the shore was closed until 3:10pm. Pressure hardly changed through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-31" sky="fog">
      <temperature min="11.8" max="15.5"/>
      <pressure unit="hPa">1014.2</pressure>
      <wind from="NE" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
  </station>
  <station id="WS107" latitude="54.6221" longitude="-2.2019" elevation="170">
    <name>Elder Ridge</name>
    <opened>1952-02-22</opened>
    <link>https://weather.example.org/stations/elder-ridge</link>
    <site>The mast stands on a river terrace, open to the north-east and sheltered by a stone wall some 170 metres away.</site>
    <day date="2024-03-01" sky="rain">
      <temperature min="2.7" max="6.7"/>
      <pressure unit="hPa">1005.0</pressure>
      <wind from="N" knots="7"/>
      <rainfall unit="mm">10.4</rainfall>
      <remarks>Drizzle fell for most of the morning, and the lower fields stayed under low cloud. Water stood on the reservoir after 8 hours of steady rain.</remarks>
    </day>
    <day date="2024-03-02" sky="rain">
      <temperature min="0.4" max="7.3"/>
      <pressure unit="hPa">1004.7</pressure>
      <wind from="NE" knots="0"/>
      <rainfall unit="mm">3.2</rainfall>
    </day>
    <day date="2024-03-03" sky="rain">
      <temperature min="1.6" max="9.0"/>
      <pressure unit="hPa">1003.7</pressure>
      <wind from="N" knots="0"/>
      <rainfall unit="mm">2.5</rainfall>
      <remarks>Drizzle fell for most of the night, and the shore stayed under low cloud. Showers, some of them heavy, followed a cold front across the valley. The track over the valley was closed until 6:30am.</remarks>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="2.0" max="8.0"/>
      <pressure unit="hPa">1000.3</pressure>
      <wind from="N" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. The wind backed to the north at 1:55am, with gusts of 16 knots. Pressure hardly changed through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-05" sky="rain">
      <temperature min="1.3" max="7.6"/>
      <pressure unit="hPa">998.8</pressure>
      <wind from="N" knots="9"/>
      <rainfall unit="mm">8.4</rainfall>
      <remarks>Water stood on the ridge after 5 hours of steady rain. The <instrument>humidity probe</instrument> was freed of ice; see pages 80-81 of the station log. Readings from the <instrument>rain gauge</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-06" sky="cloudy">
      <temperature min="3.1" max="7.7"/>
      <pressure unit="hPa">1002.5</pressure>
      <wind from="N" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-07" sky="rain">
      <temperature min="3.6" max="8.6"/>
      <pressure unit="hPa">999.1</pressure>
      <wind from="N" knots="8"/>
      <rainfall unit="mm">2.5</rainfall>
      <remarks>Drizzle fell for most of the afternoon, and the estuary stayed under low cloud. Readings from the <instrument>barometer</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-08" sky="rain">
      <temperature min="7.2" max="12.9"/>
      <pressure unit="hPa">1002.4</pressure>
      <wind from="N" knots="9"/>
      <rainfall unit="mm">2.1</rainfall>
      <remarks>Drizzle fell for most of the afternoon, and the estuary stayed under low cloud. The <instrument>barometer</instrument> was cleaned; see pages 133-135 of the station log.</remarks>
    </day>
    <day date="2024-03-09" sky="cloudy">
      <temperature min="7.3" max="12.2"/>
      <pressure unit="hPa">1009.2</pressure>
      <wind from="NE" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-east in the evening ahead of a warm front. The wind backed to the north-east at 2:35pm, with gusts of 17 knots. The track over the lower fields was closed until 12:15am. The <instrument>humidity probe</instrument> was replaced; see pages 24-29 of the station log.</remarks>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="7.0" max="11.5"/>
      <pressure unit="hPa">1008.2</pressure>
      <wind from="NE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-east at 1:40pm, with gusts of 15 knots.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="8.6" max="13.2"/>
      <pressure unit="hPa">1013.3</pressure>
      <wind from="NE" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-east in the night ahead of a slow-moving front. A sheet of stratus covered the valley, but no rain reached the gauge. The track over the lower fields was closed until 3:00am.</remarks>
    </day>
    <day date="2024-03-12" sky="fog">
      <temperature min="7.0" max="12.9"/>
      <pressure unit="hPa">1017.1</pressure>
      <wind from="NE" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 550 metres in the afternoon; the valley could not be seen from the mast. Fog formed over the plateau before dawn and died away at about 10:00pm.</remarks>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="4.1" max="9.3"/>
      <pressure unit="hPa">1014.7</pressure>
      <wind from="E" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. Pressure hardly changed through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-14" sky="clear">
      <temperature min="6.6" max="10.7"/>
      <pressure unit="hPa">1013.2</pressure>
      <wind from="E" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 7 hours of sunshine and unusually dry air. A ground frost whitened the estuary and had gone by 6:45am. Readings from the <instrument>wind vane</instrument> look erratic and should be checked against the neighbouring station. The <instrument>thermometer screen</instrument> was freed of ice; see pages 153-157 of the station log.</remarks>
    </day>
    <day date="2024-03-15" sky="rain">
      <temperature min="5.4" max="12.4"/>
      <pressure unit="hPa">1004.4</pressure>
      <wind from="SE" knots="14"/>
      <rainfall unit="mm">7.6</rainfall>
      <remarks>Showers, some of them heavy, followed a weak front across the valley. Rain spread from the south-east during the night and died away by 10:15pm. Pressure fell quickly through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="6.6" max="9.7"/>
      <pressure unit="hPa">1003.8</pressure>
      <wind from="SE" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-17" sky="rain">
      <temperature min="8.0" max="13.8"/>
      <pressure unit="hPa">1004.6</pressure>
      <wind from="SE" knots="8"/>
      <rainfall unit="mm">0.6</rainfall>
      <remarks>Water stood on the valley after 5 hours of steady rain. The track over the valley was closed until 3:00pm.</remarks>
    </day>
    <day date="2024-03-18" sky="cloudy">
      <temperature min="7.7" max="14.9"/>
      <pressure unit="hPa">1004.0</pressure>
      <wind from="E" knots="23"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the east at 3:35pm, with gusts of 30 knots. The track over the reservoir was closed until 9:25pm. Spare parts &amp; batteries for the <instrument>thermometer screen</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-19" sky="rain">
      <temperature min="7.3" max="13.1"/>
      <pressure unit="hPa">998.2</pressure>
      <wind from="SE" knots="2"/>
      <rainfall unit="mm">0.7</rainfall>
      <remarks>Drizzle fell for most of the evening, and the reservoir stayed under low cloud. Spare parts &amp; batteries for the <instrument>solar panel</instrument> are on order. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-20" sky="cloudy">
      <temperature min="7.9" max="13.1"/>
      <pressure unit="hPa">1008.6</pressure>
      <wind from="SE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-21" sky="rain">
      <temperature min="8.9" max="13.7"/>
      <pressure unit="hPa">1008.8</pressure>
      <wind from="S" knots="17"/>
      <rainfall unit="mm">7.2</rainfall>
      <remarks>Water stood on the shore after 9 hours of steady rain. Spare parts &amp; batteries for the <instrument>snow stake</instrument> are on order. Readings from the <instrument>barometer</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-22" sky="rain">
      <temperature min="8.1" max="11.8"/>
      <pressure unit="hPa">1007.2</pressure>
      <wind from="S" knots="15"/>
      <rainfall unit="mm">16.8</rainfall>
    </day>
    <day date="2024-03-23" sky="cloudy">
      <temperature min="5.5" max="9.1"/>
      <pressure unit="hPa">1012.3</pressure>
      <wind from="S" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-24" sky="cloudy">
      <temperature min="4.6" max="11.0"/>
      <pressure unit="hPa">1009.7</pressure>
      <wind from="SE" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. Cloud thickened from the south-east in the evening ahead of a weak front. The <instrument>rain gauge</instrument> was replaced; see pages 151-154 of the station log.</remarks>
    </day>
    <day date="2024-03-25" sky="clear">
      <temperature min="6.0" max="10.6"/>
      <pressure unit="hPa">1010.6</pressure>
      <wind from="S" knots="23"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 5 hours of sunshine and unusually dry air. Pressure rose steadily through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-26" sky="clear">
      <temperature min="6.3" max="11.3"/>
      <pressure unit="hPa">1013.9</pressure>
      <wind from="S" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-27" sky="fog">
      <temperature min="8.5" max="11.4"/>
      <pressure unit="hPa">1014.8</pressure>
      <wind from="S" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the lower fields before dawn and cleared at about 6:30pm.</remarks>
    </day>
    <day date="2024-03-28" sky="rain">
      <temperature min="9.1" max="14.8"/>
      <pressure unit="hPa">1008.3</pressure>
      <wind from="SE" knots="7"/>
      <rainfall unit="mm">0.5</rainfall>
      <remarks>Showers, some of them heavy, followed a warm front across the ridge. Rain spread from the south-east during the afternoon and eased by 8:55pm. Pressure rose steadily through the morning, as forecast. Spare parts &amp; batteries for the <instrument>rain gauge</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-29" sky="clear">
      <temperature min="12.5" max="18.4"/>
      <pressure unit="hPa">1011.2</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-30" sky="clear">
      <temperature min="8.5" max="16.2"/>
      <pressure unit="hPa">1014.7</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 7 hours of sunshine and unusually dry air.</remarks>
    </day>
    <day date="2024-03-31" sky="clear">
      <temperature min="10.1" max="14.4"/>
      <pressure unit="hPa">1015.2</pressure>
      <wind from="SE" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
  </station>
  <station id="WS108" latitude="56.4876" longitude="-3.4516" elevation="549">
    <name>Otter Marsh</name>
    <opened>1982-07-28</opened>
    <link>https://weather.example.org/stations/otter-marsh</link>
    <site>The mast stands on salt marsh, open to the north-east and sheltered by rising ground some 220 metres away.</site>
    <day date="2024-03-01" sky="clear">
      <temperature min="0.2" max="5.5"/>
      <pressure unit="hPa">1010.2</pressure>
      <wind from="N" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the plateau and had gone by 9:35am. High pressure gave 8 hours of sunshine and unusually dry air.</remarks>
    </day>
    <day date="2024-03-02" sky="cloudy">
      <temperature min="-1.9" max="0.7"/>
      <pressure unit="hPa">1011.2</pressure>
      <wind from="NW" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-03" sky="snow">
      <temperature min="-4.1" max="0.0"/>
      <pressure unit="hPa">1005.9</pressure>
      <wind from="N" knots="8"/>
      <rainfall unit="mm">6.8</rainfall>
      <remarks>Sleet turned to snow in the morning and drifted along the north fence. Snow lay 6 cm deep on the plateau at 3:35am. Spare parts &amp; batteries for the <instrument>radio link</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-04" sky="snow">
      <temperature min="-6.7" max="-0.2"/>
      <pressure unit="hPa">1002.2</pressure>
      <wind from="NW" knots="16"/>
      <rainfall unit="mm">1.0</rainfall>
    </day>
    <day date="2024-03-05" sky="snow">
      <temperature min="-5.4" max="-0.7"/>
      <pressure unit="hPa">992.7</pressure>
      <wind from="W" knots="16"/>
      <rainfall unit="mm">1.4</rainfall>
      <remarks>Sleet turned to snow in the evening and drifted along the west fence. Snow lay 4 cm deep on the ridge at 5:30pm.</remarks>
    </day>
    <day date="2024-03-06" sky="snow">
      <temperature min="-4.2" max="-0.9"/>
      <pressure unit="hPa">1002.0</pressure>
      <wind from="W" knots="7"/>
      <rainfall unit="mm">0.5</rainfall>
      <remarks>Sleet turned to snow in the morning and drifted along the west fence. Snow lay 5 cm deep on the estuary at 9:40am.</remarks>
    </day>
    <day date="2024-03-07" sky="snow">
      <temperature min="-5.6" max="0.4"/>
      <pressure unit="hPa">1004.5</pressure>
      <wind from="SW" knots="5"/>
      <rainfall unit="mm">2.1</rainfall>
      <remarks>Snow lay 3 cm deep on the estuary at 11:35am. Sleet turned to snow in the evening and drifted along the south-west fence. The <instrument>barometer</instrument> was replaced; see pages 130-132 of the station log. Pressure fell quickly through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-08" sky="cloudy">
      <temperature min="-5.2" max="1.2"/>
      <pressure unit="hPa">1010.1</pressure>
      <wind from="SW" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the night ahead of a cold front. A sheet of stratus covered the shore, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>snow stake</instrument> are on order. The <instrument>radio link</instrument> was replaced; see pages 56-59 of the station log.</remarks>
    </day>
    <day date="2024-03-09" sky="cloudy">
      <temperature min="-4.4" max="0.6"/>
      <pressure unit="hPa">1020.7</pressure>
      <wind from="S" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the afternoon ahead of a slow-moving front.</remarks>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="-5.8" max="-1.2"/>
      <pressure unit="hPa">1019.1</pressure>
      <wind from="SE" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the morning ahead of a slow-moving front. The wind backed to the south-east at 4:20am, with gusts of 19 knots. Spare parts &amp; batteries for the <instrument>wind vane</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="-3.9" max="2.2"/>
      <pressure unit="hPa">1019.0</pressure>
      <wind from="SE" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-east at 2:15am, with gusts of 16 knots. Spare parts &amp; batteries for the <instrument>data logger</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="-0.9" max="4.5"/>
      <pressure unit="hPa">1020.1</pressure>
      <wind from="S" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-13" sky="clear">
      <temperature min="-0.5" max="4.3"/>
      <pressure unit="hPa">1013.0</pressure>
      <wind from="S" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the estuary and had gone by 3:20pm. Readings from the <instrument>barometer</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-14" sky="snow">
      <temperature min="-0.7" max="2.7"/>
      <pressure unit="hPa">1008.7</pressure>
      <wind from="SW" knots="4"/>
      <rainfall unit="mm">0.2</rainfall>
      <remarks>Snow lay 4 cm deep on the lower fields at 9:40pm. Sleet turned to snow in the morning and drifted along the south-west fence. The track over the lower fields was closed until 8:30pm.</remarks>
    </day>
    <day date="2024-03-15" sky="snow">
      <temperature min="-4.2" max="3.4"/>
      <pressure unit="hPa">1006.6</pressure>
      <wind from="SW" knots="6"/>
      <rainfall unit="mm">15.1</rainfall>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="-2.4" max="2.2"/>
      <pressure unit="hPa">1009.9</pressure>
      <wind from="S" knots="22"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-17" sky="snow">
      <temperature min="-1.6" max="3.0"/>
      <pressure unit="hPa">1006.5</pressure>
      <wind from="S" knots="23"/>
      <rainfall unit="mm">2.4</rainfall>
      <remarks>Snow lay 6 cm deep on the reservoir at 8:25pm. Sleet turned to snow in the night and drifted along the south fence. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order. Readings from the <instrument>thermometer screen</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-18" sky="rain">
      <temperature min="-0.2" max="5.4"/>
      <pressure unit="hPa">1007.9</pressure>
      <wind from="SE" knots="10"/>
      <rainfall unit="mm">14.1</rainfall>
      <remarks>Rain spread from the south-east during the morning and lifted by 11:20am. Drizzle fell for most of the evening, and the reservoir stayed under low cloud.</remarks>
    </day>
    <day date="2024-03-19" sky="fog">
      <temperature min="-1.2" max="3.2"/>
      <pressure unit="hPa">1014.2</pressure>
      <wind from="S" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-20" sky="clear">
      <temperature min="-2.6" max="1.6"/>
      <pressure unit="hPa">1017.5</pressure>
      <wind from="S" knots="22"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the afternoon, with a light breeze from the south. High pressure gave 9 hours of sunshine and unusually dry air. Readings from the <instrument>solar panel</instrument> look too high and should be checked against the neighbouring station. The <instrument>thermometer screen</instrument> was inspected and found in order; see pages 84-88 of the station log.</remarks>
    </day>
    <day date="2024-03-21" sky="cloudy">
      <temperature min="-1.1" max="3.1"/>
      <pressure unit="hPa">1012.6</pressure>
      <wind from="SW" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the evening ahead of a weak front. A sheet of stratus covered the ridge, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-22" sky="cloudy">
      <temperature min="-2.6" max="3.8"/>
      <pressure unit="hPa">1017.9</pressure>
      <wind from="SW" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the night ahead of a cold front. The wind backed to the south-west at 4:10am, with gusts of 29 knots. Pressure hardly changed through the evening, as forecast. Spare parts &amp; batteries for the <instrument>wind vane</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-23" sky="clear">
      <temperature min="1.6" max="6.8"/>
      <pressure unit="hPa">1013.3</pressure>
      <wind from="SW" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 2 hours of sunshine and unusually dry air. Pressure hardly changed through the night, as forecast. The track over the reservoir was closed until 9:10am.</remarks>
    </day>
    <day date="2024-03-24" sky="rain">
      <temperature min="1.7" max="6.7"/>
      <pressure unit="hPa">1007.9</pressure>
      <wind from="W" knots="12"/>
      <rainfall unit="mm">0.6</rainfall>
      <remarks>Water stood on the lower fields after 7 hours of steady rain. Drizzle fell for most of the night, and the valley stayed under low cloud.</remarks>
    </day>
    <day date="2024-03-25" sky="cloudy">
      <temperature min="2.5" max="9.5"/>
      <pressure unit="hPa">1010.8</pressure>
      <wind from="W" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 3:30am, with gusts of 19 knots. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-26" sky="cloudy">
      <temperature min="2.3" max="8.7"/>
      <pressure unit="hPa">1015.2</pressure>
      <wind from="NW" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-west in the evening ahead of a warm front. The wind backed to the north-west at 11:20am, with gusts of 10 knots. The track over the ridge was closed until 9:55am.</remarks>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="5.6" max="11.0"/>
      <pressure unit="hPa">1013.6</pressure>
      <wind from="W" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 6:55pm, with gusts of 23 knots. Readings from the <instrument>solar panel</instrument> look erratic and should be checked against the neighbouring station. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-28" sky="cloudy">
      <temperature min="5.1" max="9.9"/>
      <pressure unit="hPa">1014.9</pressure>
      <wind from="W" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 3:50pm, with gusts of 34 knots. A sheet of stratus covered the lower fields, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-29" sky="clear">
      <temperature min="6.2" max="14.1"/>
      <pressure unit="hPa">1017.4</pressure>
      <wind from="SW" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 3 hours of sunshine and unusually dry air. A ground frost whitened the plateau and had gone by 10:10pm.</remarks>
    </day>
    <day date="2024-03-30" sky="fog">
      <temperature min="9.0" max="13.6"/>
      <pressure unit="hPa">1019.0</pressure>
      <wind from="SW" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the estuary before dawn and cleared at about 5:45pm. The track over the valley was closed until 1:55pm.</remarks>
    </day>
    <day date="2024-03-31" sky="cloudy">
      <temperature min="9.2" max="15.3"/>
      <pressure unit="hPa">1021.1</pressure>
      <wind from="SW" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
  </station>
  <station id="WS109" latitude="55.6893" longitude="-4.5960" elevation="454">
    <name>Cold Head</name>
    <opened>1982-08-03</opened>
    <link>https://weather.example.org/stations/cold-head</link>
    <site>The mast stands on moorland, open to the north and sheltered by a stone wall some 300 metres away.</site>
    <day date="2024-03-01" sky="cloudy">
      <temperature min="0.6" max="7.2"/>
      <pressure unit="hPa">1018.6</pressure>
      <wind from="E" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the east at 11:55am, with gusts of 23 knots. A sheet of stratus covered the ridge, but no rain reached the gauge. The track over the reservoir was closed until 3:55pm.</remarks>
    </day>
    <day date="2024-03-02" sky="cloudy">
      <temperature min="-1.6" max="4.9"/>
      <pressure unit="hPa">1022.7</pressure>
      <wind from="SE" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-03" sky="cloudy">
      <temperature min="0.2" max="5.3"/>
      <pressure unit="hPa">1025.3</pressure>
      <wind from="E" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="1.1" max="6.7"/>
      <pressure unit="hPa">1023.7</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. Readings from the <instrument>wind vane</instrument> look erratic and should be checked against the neighbouring station. The track over the plateau was closed until 9:55pm.</remarks>
    </day>
    <day date="2024-03-05" sky="cloudy">
      <temperature min="-1.1" max="4.6"/>
      <pressure unit="hPa">1024.8</pressure>
      <wind from="SE" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the evening ahead of a slow-moving front. A sheet of stratus covered the estuary, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>rain gauge</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-06" sky="clear">
      <temperature min="-1.4" max="3.8"/>
      <pressure unit="hPa">1029.2</pressure>
      <wind from="SE" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-07" sky="clear">
      <temperature min="1.0" max="7.1"/>
      <pressure unit="hPa">1025.6</pressure>
      <wind from="SE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the reservoir and had gone by 2:30pm.</remarks>
    </day>
    <day date="2024-03-08" sky="fog">
      <temperature min="1.3" max="5.0"/>
      <pressure unit="hPa">1022.1</pressure>
      <wind from="SE" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-09" sky="cloudy">
      <temperature min="-0.3" max="6.9"/>
      <pressure unit="hPa">1017.8</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-10" sky="clear">
      <temperature min="0.4" max="4.3"/>
      <pressure unit="hPa">1013.6</pressure>
      <wind from="SE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the afternoon, with a light breeze from the south-east. High pressure gave 4 hours of sunshine and unusually dry air.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="-1.5" max="5.1"/>
      <pressure unit="hPa">1006.5</pressure>
      <wind from="E" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the evening ahead of a slow-moving front. Spare parts &amp; batteries for the <instrument>rain gauge</instrument> are on order. The <instrument>anemometer</instrument> was inspected and found in order; see pages 165-170 of the station log.</remarks>
    </day>
    <day date="2024-03-12" sky="snow">
      <temperature min="-2.1" max="4.4"/>
      <pressure unit="hPa">1007.9</pressure>
      <wind from="E" knots="6"/>
      <rainfall unit="mm">2.0</rainfall>
      <remarks>Sleet turned to snow in the afternoon and drifted along the east fence. Snow lay 3 cm deep on the valley at 5:25am.</remarks>
    </day>
    <day date="2024-03-13" sky="clear">
      <temperature min="0.7" max="4.3"/>
      <pressure unit="hPa">1014.1</pressure>
      <wind from="E" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the afternoon, with a light breeze from the east. A ground frost whitened the lower fields and had gone by 8:15am.</remarks>
    </day>
    <day date="2024-03-14" sky="fog">
      <temperature min="-2.7" max="6.0"/>
      <pressure unit="hPa">1018.6</pressure>
      <wind from="E" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the shore before dawn and cleared at about 9:15am. Visibility fell to 200 metres in the evening; the reservoir could not be seen from the mast. Pressure rose steadily through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-15" sky="fog">
      <temperature min="-0.6" max="3.3"/>
      <pressure unit="hPa">1011.8</pressure>
      <wind from="NE" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the north-east. Fog formed over the reservoir before dawn and cleared at about 4:50am. The <instrument>thermometer screen</instrument> was recalibrated; see pages 52-55 of the station log. Pressure hardly changed through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="1.0" max="5.1"/>
      <pressure unit="hPa">1011.8</pressure>
      <wind from="E" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the east at 3:05pm, with gusts of 27 knots. Spare parts &amp; batteries for the <instrument>thermometer screen</instrument> are on order. Readings from the <instrument>data logger</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-17" sky="clear">
      <temperature min="-0.5" max="6.1"/>
      <pressure unit="hPa">1011.0</pressure>
      <wind from="E" knots="19"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the evening, with a light breeze from the east.</remarks>
    </day>
    <day date="2024-03-18" sky="cloudy">
      <temperature min="-0.4" max="5.7"/>
      <pressure unit="hPa">1009.7</pressure>
      <wind from="E" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge. Pressure rose steadily through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="-1.1" max="6.2"/>
      <pressure unit="hPa">1010.7</pressure>
      <wind from="SE" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the evening ahead of a warm front.</remarks>
    </day>
    <day date="2024-03-20" sky="snow">
      <temperature min="-0.8" max="5.6"/>
      <pressure unit="hPa">1005.5</pressure>
      <wind from="SE" knots="15"/>
      <rainfall unit="mm">1.7</rainfall>
      <remarks>Snow lay 5 cm deep on the shore at 6:05am.</remarks>
    </day>
    <day date="2024-03-21" sky="snow">
      <temperature min="-0.5" max="2.8"/>
      <pressure unit="hPa">1007.0</pressure>
      <wind from="E" knots="1"/>
      <rainfall unit="mm">1.3</rainfall>
      <remarks>Sleet turned to snow in the night and drifted along the east fence. Snow lay 2 cm deep on the lower fields at 1:20am.</remarks>
    </day>
    <day date="2024-03-22" sky="rain">
      <temperature min="1.2" max="4.5"/>
      <pressure unit="hPa">1004.7</pressure>
      <wind from="E" knots="28"/>
      <rainfall unit="mm">8.0</rainfall>
      <remarks>Showers, some of them heavy, followed a slow-moving front across the lower fields. Water stood on the reservoir after 2 hours of steady rain. Readings from the <instrument>snow stake</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-23" sky="rain">
      <temperature min="-0.2" max="5.9"/>
      <pressure unit="hPa">1006.3</pressure>
      <wind from="SE" knots="3"/>
      <rainfall unit="mm">3.1</rainfall>
      <remarks>Rain spread from the south-east during the night and cleared by 9:20am. Drizzle fell for most of the afternoon, and the reservoir stayed under low cloud. The <instrument>solar panel</instrument> was inspected and found in order; see pages 92-98 of the station log. Pressure rose steadily through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-24" sky="snow">
      <temperature min="-1.8" max="1.4"/>
      <pressure unit="hPa">1004.7</pressure>
      <wind from="SE" knots="15"/>
      <rainfall unit="mm">7.3</rainfall>
      <remarks>Snow lay 7 cm deep on the valley at 5:05pm.</remarks>
    </day>
    <day date="2024-03-25" sky="fog">
      <temperature min="-2.0" max="2.9"/>
      <pressure unit="hPa">1012.7</pressure>
      <wind from="SE" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the south-east. Visibility fell to 750 metres in the evening; the estuary could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-26" sky="snow">
      <temperature min="-1.7" max="2.7"/>
      <pressure unit="hPa">1009.0</pressure>
      <wind from="SE" knots="18"/>
      <rainfall unit="mm">8.6</rainfall>
      <remarks>Snow lay 7 cm deep on the valley at 3:30pm. The track over the estuary was closed until 5:30pm. The <instrument>barometer</instrument> was freed of ice; see pages 73-75 of the station log.</remarks>
    </day>
    <day date="2024-03-27" sky="rain">
      <temperature min="-1.0" max="5.7"/>
      <pressure unit="hPa">1005.3</pressure>
      <wind from="SE" knots="3"/>
      <rainfall unit="mm">4.5</rainfall>
    </day>
    <day date="2024-03-28" sky="cloudy">
      <temperature min="0.7" max="4.3"/>
      <pressure unit="hPa">999.9</pressure>
      <wind from="SE" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-east at 12:15pm, with gusts of 21 knots. A sheet of stratus covered the reservoir, but no rain reached the gauge. The track over the reservoir was closed until 4:35am. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-29" sky="rain">
      <temperature min="1.6" max="5.6"/>
      <pressure unit="hPa">1002.5</pressure>
      <wind from="SE" knots="1"/>
      <rainfall unit="mm">1.2</rainfall>
      <remarks>Rain spread from the south-east during the morning and cleared by 3:50pm. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order. The track over the estuary was closed until 9:05pm.</remarks>
    </day>
    <day date="2024-03-30" sky="cloudy">
      <temperature min="2.7" max="8.9"/>
      <pressure unit="hPa">1010.6</pressure>
      <wind from="E" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the east at 11:00pm, with gusts of 21 knots. A sheet of stratus covered the ridge, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-31" sky="rain">
      <temperature min="0.6" max="7.0"/>
      <pressure unit="hPa">1003.1</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">11.0</rainfall>
      <remarks>Drizzle fell for most of the night, and the lower fields stayed under low cloud. The track over the plateau was closed until 1:30am. Pressure rose steadily through the afternoon, as forecast.</remarks>
    </day>
  </station>
  <station id="WS110" latitude="55.1174" longitude="-2.8882" elevation="523">
    <name>Thorn Marsh</name>
    <opened>1998-02-06</opened>
    <link>https://weather.example.org/stations/thorn-marsh</link>
    <site>The mast stands on dune grass, open to the east and sheltered by rising ground some 320 metres away.</site>
    <day date="2024-03-01" sky="clear">
      <temperature min="0.6" max="5.1"/>
      <pressure unit="hPa">1011.4</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 3 hours of sunshine and unusually dry air. The sky stayed clear through the night, with a light breeze from the east. Pressure hardly changed through the evening, as forecast. Spare parts &amp; batteries for the <instrument>anemometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-02" sky="clear">
      <temperature min="1.5" max="8.4"/>
      <pressure unit="hPa">1020.0</pressure>
      <wind from="NE" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the shore and had gone by 4:55am. High pressure gave 4 hours of sunshine and unusually dry air. Pressure rose steadily through the night, as forecast. Spare parts &amp; batteries for the <instrument>data logger</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-03" sky="clear">
      <temperature min="3.1" max="7.9"/>
      <pressure unit="hPa">1019.4</pressure>
      <wind from="N" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the valley and had gone by 4:10am. The sky stayed clear through the morning, with a light breeze from the north. Spare parts &amp; batteries for the <instrument>data logger</instrument> are on order. The <instrument>barometer</instrument> was replaced; see pages 7-8 of the station log.</remarks>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="5.2" max="10.5"/>
      <pressure unit="hPa">1023.7</pressure>
      <wind from="N" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north at 12:05pm, with gusts of 18 knots. A sheet of stratus covered the ridge, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-05" sky="fog">
      <temperature min="7.0" max="12.4"/>
      <pressure unit="hPa">1016.2</pressure>
      <wind from="N" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the lower fields before dawn and lifted at about 12:35pm.</remarks>
    </day>
    <day date="2024-03-06" sky="cloudy">
      <temperature min="9.1" max="13.0"/>
      <pressure unit="hPa">1015.5</pressure>
      <wind from="N" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the valley, but no rain reached the gauge. The <instrument>solar panel</instrument> was replaced; see pages 56-58 of the station log.</remarks>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="9.7" max="14.5"/>
      <pressure unit="hPa">1009.5</pressure>
      <wind from="N" knots="20"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. Cloud thickened from the north in the evening ahead of a weak front. Pressure hardly changed through the evening, as forecast. The track over the ridge was closed until 1:05am.</remarks>
    </day>
    <day date="2024-03-08" sky="clear">
      <temperature min="12.7" max="17.3"/>
      <pressure unit="hPa">1010.0</pressure>
      <wind from="NW" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the shore and had gone by 5:15am.</remarks>
    </day>
    <day date="2024-03-09" sky="clear">
      <temperature min="12.2" max="18.8"/>
      <pressure unit="hPa">1014.6</pressure>
      <wind from="N" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the lower fields and had gone by 3:30pm. The sky stayed clear through the morning, with a light breeze from the north. The <instrument>barometer</instrument> was recalibrated; see pages 170-173 of the station log. Pressure rose steadily through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="14.5" max="17.6"/>
      <pressure unit="hPa">1016.5</pressure>
      <wind from="NE" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. Pressure fell quickly through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="12.5" max="17.6"/>
      <pressure unit="hPa">1016.1</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. The track over the lower fields was closed until 9:40am.</remarks>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="10.4" max="16.3"/>
      <pressure unit="hPa">1011.6</pressure>
      <wind from="E" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the afternoon ahead of a weak front. The wind backed to the east at 12:25pm, with gusts of 25 knots.</remarks>
    </day>
    <day date="2024-03-13" sky="rain">
      <temperature min="12.8" max="18.4"/>
      <pressure unit="hPa">1003.2</pressure>
      <wind from="E" knots="3"/>
      <rainfall unit="mm">2.2</rainfall>
      <remarks>Rain spread from the east during the afternoon and died away by 5:40am.</remarks>
    </day>
    <day date="2024-03-14" sky="cloudy">
      <temperature min="12.7" max="18.7"/>
      <pressure unit="hPa">998.9</pressure>
      <wind from="E" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the east at 10:30am, with gusts of 21 knots. Readings from the <instrument>snow stake</instrument> look erratic and should be checked against the neighbouring station. Pressure hardly changed through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-15" sky="rain">
      <temperature min="12.3" max="18.0"/>
      <pressure unit="hPa">1001.8</pressure>
      <wind from="E" knots="12"/>
      <rainfall unit="mm">0.4</rainfall>
      <remarks>Showers, some of them heavy, followed a warm front across the shore. Drizzle fell for most of the night, and the reservoir stayed under low cloud.</remarks>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="16.0" max="19.9"/>
      <pressure unit="hPa">1005.3</pressure>
      <wind from="E" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. The wind backed to the east at 7:20pm, with gusts of 21 knots. The <instrument>humidity probe</instrument> was inspected and found in order; see pages 46-51 of the station log.</remarks>
    </day>
    <day date="2024-03-17" sky="cloudy">
      <temperature min="16.1" max="20.6"/>
      <pressure unit="hPa">1016.2</pressure>
      <wind from="NE" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the valley, but no rain reached the gauge. Readings from the <instrument>radio link</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-18" sky="cloudy">
      <temperature min="14.1" max="20.4"/>
      <pressure unit="hPa">1017.7</pressure>
      <wind from="NE" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-east at 9:25pm, with gusts of 15 knots. Pressure rose steadily through the afternoon, as forecast. Readings from the <instrument>anemometer</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="15.6" max="22.4"/>
      <pressure unit="hPa">1021.6</pressure>
      <wind from="E" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-20" sky="cloudy">
      <temperature min="13.6" max="20.1"/>
      <pressure unit="hPa">1026.5</pressure>
      <wind from="E" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. Spare parts &amp; batteries for the <instrument>anemometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-21" sky="clear">
      <temperature min="14.0" max="20.9"/>
      <pressure unit="hPa">1016.0</pressure>
      <wind from="E" knots="19"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-22" sky="fog">
      <temperature min="16.4" max="22.4"/>
      <pressure unit="hPa">1019.0</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-23" sky="cloudy">
      <temperature min="17.2" max="20.3"/>
      <pressure unit="hPa">1021.2</pressure>
      <wind from="SE" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-24" sky="cloudy">
      <temperature min="18.1" max="25.0"/>
      <pressure unit="hPa">1022.5</pressure>
      <wind from="SE" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-25" sky="cloudy">
      <temperature min="18.7" max="24.1"/>
      <pressure unit="hPa">1018.2</pressure>
      <wind from="SE" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-26" sky="cloudy">
      <temperature min="19.3" max="26.0"/>
      <pressure unit="hPa">1016.1</pressure>
      <wind from="SE" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. The wind backed to the south-east at 9:35pm, with gusts of 17 knots.</remarks>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="18.1" max="24.2"/>
      <pressure unit="hPa">1010.8</pressure>
      <wind from="E" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. Cloud thickened from the east in the afternoon ahead of a warm front. The track over the plateau was closed until 6:45pm. Readings from the <instrument>humidity probe</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-28" sky="rain">
      <temperature min="16.5" max="24.9"/>
      <pressure unit="hPa">1007.2</pressure>
      <wind from="NE" knots="1"/>
      <rainfall unit="mm">10.6</rainfall>
      <remarks>Drizzle fell for most of the afternoon, and the estuary stayed under low cloud. Showers, some of them heavy, followed a cold front across the plateau. Readings from the <instrument>data logger</instrument> look too high and should be checked against the neighbouring station. The track over the plateau was closed until 1:05am.</remarks>
    </day>
    <day date="2024-03-29" sky="cloudy">
      <temperature min="18.2" max="21.6"/>
      <pressure unit="hPa">1010.5</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the night ahead of a weak front. Readings from the <instrument>radio link</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-30" sky="rain">
      <temperature min="17.1" max="25.9"/>
      <pressure unit="hPa">1008.4</pressure>
      <wind from="E" knots="11"/>
      <rainfall unit="mm">1.6</rainfall>
    </day>
    <day date="2024-03-31" sky="cloudy">
      <temperature min="17.5" max="24.0"/>
      <pressure unit="hPa">1014.4</pressure>
      <wind from="E" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. Cloud thickened from the east in the morning ahead of a warm front. Readings from the <instrument>barometer</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
  </station>
  <station id="WS111" latitude="56.5734" longitude="-2.2768" elevation="105">
    <name>Heron Point</name>
    <opened>1994-06-08</opened>
    <link>https://weather.example.org/stations/heron-point</link>
    <site>The mast stands on a river terrace, open to the west and sheltered by a belt of trees some 240 metres away.</site>
    <day date="2024-03-01" sky="fog">
      <temperature min="1.4" max="7.3"/>
      <pressure unit="hPa">1015.3</pressure>
      <wind from="SE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the shore before dawn and lifted at about 12:50am. Visibility fell to 550 metres in the night; the estuary could not be seen from the mast. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order. The <instrument>thermometer screen</instrument> was recalibrated; see pages 76-79 of the station log.</remarks>
    </day>
    <day date="2024-03-02" sky="rain">
      <temperature min="0.7" max="5.5"/>
      <pressure unit="hPa">1009.9</pressure>
      <wind from="SE" knots="3"/>
      <rainfall unit="mm">23.8</rainfall>
      <remarks>Water stood on the valley after 4 hours of steady rain. Rain spread from the south-east during the night and cleared by 8:15pm.</remarks>
    </day>
    <day date="2024-03-03" sky="fog">
      <temperature min="1.1" max="5.3"/>
      <pressure unit="hPa">1013.7</pressure>
      <wind from="S" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the ridge before dawn and eased at about 4:00pm. Spare parts &amp; batteries for the <instrument>anemometer</instrument> are on order. Pressure hardly changed through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="0.6" max="5.1"/>
      <pressure unit="hPa">1014.6</pressure>
      <wind from="S" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-05" sky="cloudy">
      <temperature min="-1.4" max="5.5"/>
      <pressure unit="hPa">1017.2</pressure>
      <wind from="SE" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the plateau, but no rain reached the gauge. Cloud thickened from the south-east in the night ahead of a slow-moving front. The <instrument>rain gauge</instrument> was inspected and found in order; see pages 99-105 of the station log. Spare parts &amp; batteries for the <instrument>radio link</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-06" sky="snow">
      <temperature min="-1.3" max="2.9"/>
      <pressure unit="hPa">1008.6</pressure>
      <wind from="E" knots="16"/>
      <rainfall unit="mm">4.9</rainfall>
      <remarks>Sleet turned to snow in the night and drifted along the east fence. The <instrument>anemometer</instrument> was freed of ice; see pages 143-149 of the station log. Pressure rose steadily through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-07" sky="snow">
      <temperature min="-1.8" max="5.0"/>
      <pressure unit="hPa">1007.4</pressure>
      <wind from="NE" knots="9"/>
      <rainfall unit="mm">6.2</rainfall>
      <remarks>Sleet turned to snow in the night and drifted along the north-east fence. Snow lay 4 cm deep on the valley at 2:05am.</remarks>
    </day>
    <day date="2024-03-08" sky="rain">
      <temperature min="0.4" max="6.2"/>
      <pressure unit="hPa">1008.4</pressure>
      <wind from="E" knots="15"/>
      <rainfall unit="mm">8.4</rainfall>
      <remarks>Showers, some of them heavy, followed a weak front across the ridge. Drizzle fell for most of the night, and the valley stayed under low cloud. The track over the plateau was closed until 8:10am.</remarks>
    </day>
    <day date="2024-03-09" sky="snow">
      <temperature min="-2.6" max="2.4"/>
      <pressure unit="hPa">1007.3</pressure>
      <wind from="E" knots="8"/>
      <rainfall unit="mm">1.7</rainfall>
      <remarks>Snow lay 6 cm deep on the ridge at 10:10pm. Readings from the <instrument>anemometer</instrument> look too low and should be checked against the neighbouring station. Pressure rose steadily through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-10" sky="snow">
      <temperature min="-2.8" max="2.3"/>
      <pressure unit="hPa">1004.9</pressure>
      <wind from="SE" knots="1"/>
      <rainfall unit="mm">11.4</rainfall>
      <remarks>Sleet turned to snow in the afternoon and drifted along the south-east fence. Readings from the <instrument>radio link</instrument> look too low and should be checked against the neighbouring station. Pressure rose steadily through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-11" sky="snow">
      <temperature min="-3.2" max="4.3"/>
      <pressure unit="hPa">1006.6</pressure>
      <wind from="S" knots="27"/>
      <rainfall unit="mm">0.9</rainfall>
      <remarks>Snow lay 8 cm deep on the lower fields at 4:45pm. Pressure fell quickly through the afternoon, as forecast. The track over the estuary was closed until 4:10pm.</remarks>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="-0.7" max="3.2"/>
      <pressure unit="hPa">1017.2</pressure>
      <wind from="SE" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="0.8" max="5.5"/>
      <pressure unit="hPa">1022.4</pressure>
      <wind from="SE" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-east in the morning ahead of a cold front. The wind backed to the south-east at 11:30am, with gusts of 13 knots. The track over the reservoir was closed until 11:35pm. Spare parts &amp; batteries for the <instrument>data logger</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-14" sky="cloudy">
      <temperature min="-3.3" max="3.7"/>
      <pressure unit="hPa">1021.2</pressure>
      <wind from="SE" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-east at 4:50am, with gusts of 13 knots.</remarks>
    </day>
    <day date="2024-03-15" sky="cloudy">
      <temperature min="-0.3" max="2.3"/>
      <pressure unit="hPa">1015.9</pressure>
      <wind from="E" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="-1.5" max="5.6"/>
      <pressure unit="hPa">1013.7</pressure>
      <wind from="E" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the evening ahead of a weak front. The <instrument>anemometer</instrument> was inspected and found in order; see pages 93-97 of the station log.</remarks>
    </day>
    <day date="2024-03-17" sky="cloudy">
      <temperature min="2.1" max="7.0"/>
      <pressure unit="hPa">1013.1</pressure>
      <wind from="E" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the valley, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-18" sky="cloudy">
      <temperature min="4.3" max="11.2"/>
      <pressure unit="hPa">1013.2</pressure>
      <wind from="NE" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the north-east in the evening ahead of a slow-moving front.</remarks>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="2.6" max="9.4"/>
      <pressure unit="hPa">1011.8</pressure>
      <wind from="NE" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-east at 4:55am, with gusts of 26 knots. Cloud thickened from the north-east in the night ahead of a slow-moving front. The track over the valley was closed until 10:25am. Pressure hardly changed through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-20" sky="rain">
      <temperature min="0.4" max="5.9"/>
      <pressure unit="hPa">1009.2</pressure>
      <wind from="N" knots="3"/>
      <rainfall unit="mm">3.5</rainfall>
      <remarks>Showers, some of them heavy, followed a weak front across the estuary. Readings from the <instrument>rain gauge</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-21" sky="fog">
      <temperature min="3.0" max="6.3"/>
      <pressure unit="hPa">1019.0</pressure>
      <wind from="NE" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 50 metres in the night; the valley could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-22" sky="fog">
      <temperature min="1.8" max="9.7"/>
      <pressure unit="hPa">1021.9</pressure>
      <wind from="N" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-23" sky="fog">
      <temperature min="3.5" max="9.3"/>
      <pressure unit="hPa">1022.6</pressure>
      <wind from="N" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-24" sky="cloudy">
      <temperature min="0.9" max="6.3"/>
      <pressure unit="hPa">1022.4</pressure>
      <wind from="N" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-25" sky="fog">
      <temperature min="2.3" max="8.1"/>
      <pressure unit="hPa">1017.9</pressure>
      <wind from="N" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-26" sky="clear">
      <temperature min="2.4" max="7.9"/>
      <pressure unit="hPa">1020.8</pressure>
      <wind from="NW" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="2.5" max="9.1"/>
      <pressure unit="hPa">1023.4</pressure>
      <wind from="NW" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-28" sky="fog">
      <temperature min="2.1" max="10.0"/>
      <pressure unit="hPa">1027.8</pressure>
      <wind from="NW" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the ridge before dawn and cleared at about 9:00pm. Visibility fell to 600 metres in the night; the lower fields could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-29" sky="cloudy">
      <temperature min="5.7" max="12.0"/>
      <pressure unit="hPa">1023.3</pressure>
      <wind from="NW" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north-west at 7:15am, with gusts of 30 knots. Cloud thickened from the north-west in the evening ahead of a slow-moving front.</remarks>
    </day>
    <day date="2024-03-30" sky="clear">
      <temperature min="3.1" max="8.7"/>
      <pressure unit="hPa">1016.9</pressure>
      <wind from="N" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 6 hours of sunshine and unusually dry air. A ground frost whitened the lower fields and had gone by 8:15am. Spare parts &amp; batteries for the <instrument>data logger</instrument> are on order. The track over the plateau was closed until 8:35am.</remarks>
    </day>
    <day date="2024-03-31" sky="cloudy">
      <temperature min="4.3" max="10.5"/>
      <pressure unit="hPa">1014.0</pressure>
      <wind from="N" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. The wind backed to the north at 7:45pm, with gusts of 27 knots. The track over the plateau was closed until 5:20am.</remarks>
    </day>
  </station>
  <station id="WS112" latitude="56.7901" longitude="-3.5341" elevation="740">
    <name>Birch Marsh</name>
    <opened>1970-07-27</opened>
    <link>https://weather.example.org/stations/birch-marsh</link>
    <site>The mast stands on shingle, open to the south and sheltered by a stone wall some 380 metres away.</site>
    <day date="2024-03-01" sky="snow">
      <temperature min="-2.4" max="2.8"/>
      <pressure unit="hPa">1009.0</pressure>
      <wind from="SE" knots="0"/>
      <rainfall unit="mm">2.7</rainfall>
      <remarks>Sleet turned to snow in the night and drifted along the south-east fence. Snow lay 2 cm deep on the estuary at 9:25am. The <instrument>humidity probe</instrument> was recalibrated; see pages 50-53 of the station log. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-02" sky="snow">
      <temperature min="-0.9" max="2.0"/>
      <pressure unit="hPa">998.0</pressure>
      <wind from="E" knots="3"/>
      <rainfall unit="mm">26.0</rainfall>
    </day>
    <day date="2024-03-03" sky="rain">
      <temperature min="0.8" max="6.9"/>
      <pressure unit="hPa">1003.2</pressure>
      <wind from="SE" knots="11"/>
      <rainfall unit="mm">2.7</rainfall>
      <remarks>Drizzle fell for most of the evening, and the shore stayed under low cloud. Water stood on the shore after 7 hours of steady rain.</remarks>
    </day>
    <day date="2024-03-04" sky="snow">
      <temperature min="-1.2" max="3.7"/>
      <pressure unit="hPa">1004.4</pressure>
      <wind from="E" knots="5"/>
      <rainfall unit="mm">19.6</rainfall>
      <remarks>Snow lay 7 cm deep on the lower fields at 2:10am.</remarks>
    </day>
    <day date="2024-03-05" sky="snow">
      <temperature min="-0.9" max="2.1"/>
      <pressure unit="hPa">1005.8</pressure>
      <wind from="E" knots="23"/>
      <rainfall unit="mm">8.6</rainfall>
    </day>
    <day date="2024-03-06" sky="cloudy">
      <temperature min="-4.3" max="3.0"/>
      <pressure unit="hPa">1003.1</pressure>
      <wind from="SE" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. The track over the reservoir was closed until 4:10am.</remarks>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="-3.9" max="-0.8"/>
      <pressure unit="hPa">1006.3</pressure>
      <wind from="SE" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-08" sky="cloudy">
      <temperature min="-6.6" max="-0.9"/>
      <pressure unit="hPa">1013.6</pressure>
      <wind from="S" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south in the afternoon ahead of a cold front. Spare parts &amp; batteries for the <instrument>solar panel</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-09" sky="cloudy">
      <temperature min="-8.5" max="-2.8"/>
      <pressure unit="hPa">1008.3</pressure>
      <wind from="S" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="-8.3" max="-0.6"/>
      <pressure unit="hPa">1005.1</pressure>
      <wind from="S" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="-9.1" max="-2.3"/>
      <pressure unit="hPa">1011.2</pressure>
      <wind from="SE" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the plateau, but no rain reached the gauge. Cloud thickened from the south-east in the morning ahead of a weak front.</remarks>
    </day>
    <day date="2024-03-12" sky="cloudy">
      <temperature min="-10.9" max="-5.7"/>
      <pressure unit="hPa">1023.2</pressure>
      <wind from="S" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the reservoir, but no rain reached the gauge. The wind backed to the south at 5:40am, with gusts of 18 knots.</remarks>
    </day>
    <day date="2024-03-13" sky="fog">
      <temperature min="-9.9" max="-4.7"/>
      <pressure unit="hPa">1020.3</pressure>
      <wind from="S" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 100 metres in the afternoon; the ridge could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-14" sky="fog">
      <temperature min="-8.2" max="-2.1"/>
      <pressure unit="hPa">1016.3</pressure>
      <wind from="SE" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the reservoir before dawn and lifted at about 8:20am. Visibility fell to 650 metres in the night; the shore could not be seen from the mast. Spare parts &amp; batteries for the <instrument>solar panel</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-15" sky="cloudy">
      <temperature min="-10.6" max="-2.4"/>
      <pressure unit="hPa">1016.4</pressure>
      <wind from="SE" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. The track over the reservoir was closed until 2:50pm.</remarks>
    </day>
    <day date="2024-03-16" sky="snow">
      <temperature min="-8.4" max="-1.1"/>
      <pressure unit="hPa">1005.3</pressure>
      <wind from="E" knots="10"/>
      <rainfall unit="mm">3.2</rainfall>
    </day>
    <day date="2024-03-17" sky="snow">
      <temperature min="-5.4" max="-2.6"/>
      <pressure unit="hPa">1007.1</pressure>
      <wind from="E" knots="1"/>
      <rainfall unit="mm">5.2</rainfall>
      <remarks>Snow lay 5 cm deep on the valley at 3:50am. Readings from the <instrument>solar panel</instrument> look too high and should be checked against the neighbouring station. The <instrument>snow stake</instrument> was freed of ice; see pages 80-86 of the station log.</remarks>
    </day>
    <day date="2024-03-18" sky="snow">
      <temperature min="-6.2" max="2.0"/>
      <pressure unit="hPa">1008.3</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">8.0</rainfall>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="-6.5" max="1.5"/>
      <pressure unit="hPa">1011.0</pressure>
      <wind from="SE" knots="23"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-20" sky="fog">
      <temperature min="-6.7" max="1.4"/>
      <pressure unit="hPa">1011.1</pressure>
      <wind from="S" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 500 metres in the evening; the estuary could not be seen from the mast. The <instrument>snow stake</instrument> was freed of ice; see pages 52-57 of the station log.</remarks>
    </day>
    <day date="2024-03-21" sky="cloudy">
      <temperature min="-7.7" max="-1.4"/>
      <pressure unit="hPa">1002.8</pressure>
      <wind from="SE" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-22" sky="cloudy">
      <temperature min="-6.5" max="2.2"/>
      <pressure unit="hPa">1008.9</pressure>
      <wind from="SE" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-23" sky="fog">
      <temperature min="-5.1" max="1.6"/>
      <pressure unit="hPa">1010.4</pressure>
      <wind from="S" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the shore before dawn and cleared at about 11:25am. The track over the reservoir was closed until 8:55pm. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-24" sky="snow">
      <temperature min="-5.1" max="1.4"/>
      <pressure unit="hPa">1009.6</pressure>
      <wind from="S" knots="17"/>
      <rainfall unit="mm">8.7</rainfall>
      <remarks>Sleet turned to snow in the afternoon and drifted along the south fence. Readings from the <instrument>anemometer</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-25" sky="fog">
      <temperature min="-5.3" max="-1.3"/>
      <pressure unit="hPa">1012.4</pressure>
      <wind from="S" knots="14"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the south. Pressure rose steadily through the afternoon, as forecast.</remarks>
    </day>
    <day date="2024-03-26" sky="cloudy">
      <temperature min="-5.5" max="-0.2"/>
      <pressure unit="hPa">1013.8</pressure>
      <wind from="SE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-27" sky="clear">
      <temperature min="-4.4" max="0.8"/>
      <pressure unit="hPa">1018.5</pressure>
      <wind from="SE" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 6 hours of sunshine and unusually dry air. Readings from the <instrument>data logger</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-28" sky="cloudy">
      <temperature min="-3.4" max="2.2"/>
      <pressure unit="hPa">1016.7</pressure>
      <wind from="E" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the afternoon ahead of a warm front.</remarks>
    </day>
    <day date="2024-03-29" sky="fog">
      <temperature min="-2.9" max="1.9"/>
      <pressure unit="hPa">1016.1</pressure>
      <wind from="E" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the east. Readings from the <instrument>data logger</instrument> look erratic and should be checked against the neighbouring station. Spare parts &amp; batteries for the <instrument>wind vane</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-30" sky="cloudy">
      <temperature min="-3.7" max="-0.9"/>
      <pressure unit="hPa">1015.8</pressure>
      <wind from="NE" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-31" sky="clear">
      <temperature min="-7.7" max="-2.7"/>
      <pressure unit="hPa">1020.0</pressure>
      <wind from="NE" knots="23"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the estuary and had gone by 12:55pm. The track over the estuary was closed until 9:05am. Pressure rose steadily through the night, as forecast.</remarks>
    </day>
  </station>
  <station id="WS113" latitude="54.9804" longitude="-2.4005" elevation="870">
    <name>Crow Bank</name>
    <opened>1963-04-28</opened>
    <link>https://weather.example.org/stations/crow-bank</link>
    <site>The mast stands on a river terrace, open to the north and sheltered by a belt of trees some 160 metres away.</site>
    <day date="2024-03-01" sky="cloudy">
      <temperature min="-2.8" max="3.7"/>
      <pressure unit="hPa">1012.5</pressure>
      <wind from="W" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge. The wind backed to the west at 12:05am, with gusts of 25 knots. The <instrument>thermometer screen</instrument> was recalibrated; see pages 145-150 of the station log. Spare parts &amp; batteries for the <instrument>solar panel</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-02" sky="clear">
      <temperature min="-3.3" max="2.7"/>
      <pressure unit="hPa">1010.1</pressure>
      <wind from="W" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the night, with a light breeze from the west. A ground frost whitened the plateau and had gone by 5:20pm.</remarks>
    </day>
    <day date="2024-03-03" sky="snow">
      <temperature min="-3.5" max="3.2"/>
      <pressure unit="hPa">1008.8</pressure>
      <wind from="W" knots="0"/>
      <rainfall unit="mm">13.7</rainfall>
      <remarks>Sleet turned to snow in the evening and drifted along the west fence. Spare parts &amp; batteries for the <instrument>barometer</instrument> are on order. The track over the plateau was closed until 3:50am.</remarks>
    </day>
    <day date="2024-03-04" sky="clear">
      <temperature min="-0.5" max="3.0"/>
      <pressure unit="hPa">1018.9</pressure>
      <wind from="W" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the evening, with a light breeze from the west.</remarks>
    </day>
    <day date="2024-03-05" sky="fog">
      <temperature min="0.4" max="3.7"/>
      <pressure unit="hPa">1014.1</pressure>
      <wind from="W" knots="19"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-06" sky="clear">
      <temperature min="-0.2" max="4.0"/>
      <pressure unit="hPa">1011.5</pressure>
      <wind from="W" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the plateau and had gone by 9:15am. The track over the lower fields was closed until 10:30pm. The <instrument>wind vane</instrument> was recalibrated; see pages 175-178 of the station log.</remarks>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="4.4" max="10.4"/>
      <pressure unit="hPa">1008.1</pressure>
      <wind from="W" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-08" sky="fog">
      <temperature min="2.0" max="6.6"/>
      <pressure unit="hPa">1014.6</pressure>
      <wind from="W" knots="12"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 550 metres in the afternoon; the plateau could not be seen from the mast. Mist lay in the hollows until the wind rose from the west.</remarks>
    </day>
    <day date="2024-03-09" sky="fog">
      <temperature min="3.6" max="6.5"/>
      <pressure unit="hPa">1014.6</pressure>
      <wind from="NW" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-10" sky="clear">
      <temperature min="2.0" max="9.1"/>
      <pressure unit="hPa">1010.3</pressure>
      <wind from="NW" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the reservoir and had gone by 11:40pm. Pressure fell quickly through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-11" sky="cloudy">
      <temperature min="0.6" max="5.5"/>
      <pressure unit="hPa">1007.5</pressure>
      <wind from="NW" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. Cloud thickened from the north-west in the night ahead of a warm front. Spare parts &amp; batteries for the <instrument>radio link</instrument> are on order. Readings from the <instrument>humidity probe</instrument> look erratic and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-12" sky="rain">
      <temperature min="2.0" max="7.1"/>
      <pressure unit="hPa">1006.9</pressure>
      <wind from="NW" knots="16"/>
      <rainfall unit="mm">8.4</rainfall>
    </day>
    <day date="2024-03-13" sky="clear">
      <temperature min="5.0" max="8.4"/>
      <pressure unit="hPa">1011.3</pressure>
      <wind from="N" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-14" sky="cloudy">
      <temperature min="2.7" max="9.9"/>
      <pressure unit="hPa">1003.3</pressure>
      <wind from="NW" knots="0"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-15" sky="rain">
      <temperature min="2.3" max="6.8"/>
      <pressure unit="hPa">1001.4</pressure>
      <wind from="N" knots="18"/>
      <rainfall unit="mm">2.0</rainfall>
      <remarks>Drizzle fell for most of the evening, and the reservoir stayed under low cloud. Water stood on the shore after 9 hours of steady rain. The track over the shore was closed until 10:10am.</remarks>
    </day>
    <day date="2024-03-16" sky="cloudy">
      <temperature min="2.9" max="9.1"/>
      <pressure unit="hPa">994.9</pressure>
      <wind from="N" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the north at 4:40pm, with gusts of 19 knots. Cloud thickened from the north in the evening ahead of a cold front.</remarks>
    </day>
    <day date="2024-03-17" sky="cloudy">
      <temperature min="5.4" max="10.3"/>
      <pressure unit="hPa">995.6</pressure>
      <wind from="NE" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-18" sky="cloudy">
      <temperature min="4.9" max="11.4"/>
      <pressure unit="hPa">997.5</pressure>
      <wind from="E" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-19" sky="rain">
      <temperature min="5.7" max="8.9"/>
      <pressure unit="hPa">1000.1</pressure>
      <wind from="E" knots="0"/>
      <rainfall unit="mm">19.9</rainfall>
      <remarks>Rain spread from the east during the evening and eased by 10:00am.</remarks>
    </day>
    <day date="2024-03-20" sky="rain">
      <temperature min="4.5" max="11.4"/>
      <pressure unit="hPa">996.6</pressure>
      <wind from="E" knots="6"/>
      <rainfall unit="mm">10.7</rainfall>
    </day>
    <day date="2024-03-21" sky="cloudy">
      <temperature min="3.9" max="10.7"/>
      <pressure unit="hPa">994.3</pressure>
      <wind from="E" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the east in the afternoon ahead of a warm front. The wind backed to the east at 12:40am, with gusts of 16 knots. Spare parts &amp; batteries for the <instrument>data logger</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-22" sky="rain">
      <temperature min="6.0" max="9.4"/>
      <pressure unit="hPa">995.1</pressure>
      <wind from="E" knots="1"/>
      <rainfall unit="mm">1.4</rainfall>
      <remarks>Rain spread from the east during the evening and eased by 1:55pm. Water stood on the reservoir after 9 hours of steady rain. The <instrument>thermometer screen</instrument> was inspected and found in order; see pages 108-111 of the station log. Readings from the <instrument>wind vane</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-23" sky="rain">
      <temperature min="3.5" max="8.5"/>
      <pressure unit="hPa">993.1</pressure>
      <wind from="NE" knots="2"/>
      <rainfall unit="mm">10.9</rainfall>
    </day>
    <day date="2024-03-24" sky="rain">
      <temperature min="3.8" max="10.4"/>
      <pressure unit="hPa">996.6</pressure>
      <wind from="E" knots="7"/>
      <rainfall unit="mm">10.6</rainfall>
      <remarks>Drizzle fell for most of the afternoon, and the valley stayed under low cloud. The track over the estuary was closed until 2:10pm. Pressure rose steadily through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-25" sky="rain">
      <temperature min="3.5" max="9.1"/>
      <pressure unit="hPa">996.1</pressure>
      <wind from="SE" knots="10"/>
      <rainfall unit="mm">8.1</rainfall>
      <remarks>Drizzle fell for most of the evening, and the shore stayed under low cloud. Showers, some of them heavy, followed a cold front across the plateau.</remarks>
    </day>
    <day date="2024-03-26" sky="rain">
      <temperature min="3.6" max="7.9"/>
      <pressure unit="hPa">998.5</pressure>
      <wind from="E" knots="15"/>
      <rainfall unit="mm">3.7</rainfall>
    </day>
    <day date="2024-03-27" sky="rain">
      <temperature min="3.0" max="8.8"/>
      <pressure unit="hPa">1006.5</pressure>
      <wind from="E" knots="1"/>
      <rainfall unit="mm">3.4</rainfall>
    </day>
    <day date="2024-03-28" sky="rain">
      <temperature min="5.5" max="8.4"/>
      <pressure unit="hPa">1002.2</pressure>
      <wind from="NE" knots="9"/>
      <rainfall unit="mm">3.1</rainfall>
    </day>
    <day date="2024-03-29" sky="rain">
      <temperature min="4.6" max="11.1"/>
      <pressure unit="hPa">1009.6</pressure>
      <wind from="N" knots="15"/>
      <rainfall unit="mm">6.5</rainfall>
    </day>
    <day date="2024-03-30" sky="cloudy">
      <temperature min="4.9" max="9.9"/>
      <pressure unit="hPa">1005.1</pressure>
      <wind from="N" knots="19"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-31" sky="rain">
      <temperature min="6.5" max="10.6"/>
      <pressure unit="hPa">1009.1</pressure>
      <wind from="NE" knots="17"/>
      <rainfall unit="mm">2.6</rainfall>
      <remarks>Rain spread from the north-east during the evening and eased by 3:50am.</remarks>
    </day>
  </station>
  <station id="WS114" latitude="55.0707" longitude="-2.9497" elevation="207">
    <name>Salt Fell</name>
    <opened>1970-10-15</opened>
    <link>https://weather.example.org/stations/salt-fell</link>
    <site>The mast stands on pasture, open to the north-east and sheltered by a stone wall some 290 metres away.</site>
    <day date="2024-03-01" sky="fog">
      <temperature min="4.1" max="9.7"/>
      <pressure unit="hPa">1014.6</pressure>
      <wind from="W" knots="26"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Visibility fell to 450 metres in the afternoon; the valley could not be seen from the mast. Mist lay in the hollows until the wind rose from the west.</remarks>
    </day>
    <day date="2024-03-02" sky="clear">
      <temperature min="2.2" max="10.6"/>
      <pressure unit="hPa">1012.6</pressure>
      <wind from="NW" knots="13"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The sky stayed clear through the afternoon, with a light breeze from the north-west. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-03" sky="fog">
      <temperature min="3.0" max="6.1"/>
      <pressure unit="hPa">1015.1</pressure>
      <wind from="NW" knots="17"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-04" sky="cloudy">
      <temperature min="1.7" max="5.0"/>
      <pressure unit="hPa">1013.3</pressure>
      <wind from="N" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the estuary, but no rain reached the gauge. Cloud thickened from the north in the morning ahead of a slow-moving front. The track over the ridge was closed until 4:15pm. Spare parts &amp; batteries for the <instrument>snow stake</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-05" sky="fog">
      <temperature min="0.5" max="5.7"/>
      <pressure unit="hPa">1022.4</pressure>
      <wind from="NE" knots="8"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the lower fields before dawn and lifted at about 6:00am. Readings from the <instrument>wind vane</instrument> look too high and should be checked against the neighbouring station. Pressure fell quickly through the evening, as forecast.</remarks>
    </day>
    <day date="2024-03-06" sky="clear">
      <temperature min="1.6" max="5.2"/>
      <pressure unit="hPa">1024.8</pressure>
      <wind from="NE" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A ground frost whitened the estuary and had gone by 1:20am.</remarks>
    </day>
    <day date="2024-03-07" sky="cloudy">
      <temperature min="1.9" max="5.4"/>
      <pressure unit="hPa">1027.5</pressure>
      <wind from="N" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-08" sky="cloudy">
      <temperature min="2.4" max="6.2"/>
      <pressure unit="hPa">1020.6</pressure>
      <wind from="N" knots="2"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge. The <instrument>solar panel</instrument> was freed of ice; see pages 13-19 of the station log.</remarks>
    </day>
    <day date="2024-03-09" sky="fog">
      <temperature min="3.8" max="6.7"/>
      <pressure unit="hPa">1019.3</pressure>
      <wind from="N" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the reservoir before dawn and died away at about 7:45am. Mist lay in the hollows until the wind rose from the north. The track over the valley was closed until 12:50pm. The <instrument>anemometer</instrument> was cleaned; see pages 40-45 of the station log.</remarks>
    </day>
    <day date="2024-03-10" sky="cloudy">
      <temperature min="3.5" max="6.9"/>
      <pressure unit="hPa">1016.8</pressure>
      <wind from="N" knots="6"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the ridge, but no rain reached the gauge. Pressure hardly changed through the night, as forecast.</remarks>
    </day>
    <day date="2024-03-11" sky="fog">
      <temperature min="2.3" max="8.6"/>
      <pressure unit="hPa">1016.2</pressure>
      <wind from="N" knots="7"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the north. Fog formed over the estuary before dawn and eased at about 1:05pm. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-12" sky="clear">
      <temperature min="4.3" max="7.2"/>
      <pressure unit="hPa">1010.6</pressure>
      <wind from="NW" knots="22"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 2 hours of sunshine and unusually dry air. Readings from the <instrument>radio link</instrument> look too high and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-13" sky="cloudy">
      <temperature min="3.5" max="10.0"/>
      <pressure unit="hPa">1008.0</pressure>
      <wind from="N" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the ridge, but no rain reached the gauge.</remarks>
    </day>
    <day date="2024-03-14" sky="fog">
      <temperature min="2.7" max="9.0"/>
      <pressure unit="hPa">1012.2</pressure>
      <wind from="NW" knots="16"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Fog formed over the ridge before dawn and lifted at about 12:30pm. Visibility fell to 400 metres in the afternoon; the lower fields could not be seen from the mast. Spare parts &amp; batteries for the <instrument>solar panel</instrument> are on order. Readings from the <instrument>barometer</instrument> look too low and should be checked against the neighbouring station.</remarks>
    </day>
    <day date="2024-03-15" sky="fog">
      <temperature min="4.6" max="11.3"/>
      <pressure unit="hPa">1010.6</pressure>
      <wind from="W" knots="18"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-16" sky="clear">
      <temperature min="6.2" max="12.2"/>
      <pressure unit="hPa">1012.4</pressure>
      <wind from="NW" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-17" sky="fog">
      <temperature min="6.6" max="10.3"/>
      <pressure unit="hPa">1013.8</pressure>
      <wind from="NW" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the north-west. Fog formed over the estuary before dawn and lifted at about 1:10pm. Pressure hardly changed through the evening, as forecast. Spare parts &amp; batteries for the <instrument>radio link</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-18" sky="cloudy">
      <temperature min="8.3" max="11.8"/>
      <pressure unit="hPa">1017.7</pressure>
      <wind from="W" knots="21"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 10:40am, with gusts of 26 knots. Pressure fell quickly through the morning, as forecast.</remarks>
    </day>
    <day date="2024-03-19" sky="cloudy">
      <temperature min="7.4" max="11.9"/>
      <pressure unit="hPa">1008.0</pressure>
      <wind from="W" knots="3"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-20" sky="rain">
      <temperature min="6.0" max="12.4"/>
      <pressure unit="hPa">1009.6</pressure>
      <wind from="SW" knots="9"/>
      <rainfall unit="mm">15.1</rainfall>
    </day>
    <day date="2024-03-21" sky="cloudy">
      <temperature min="5.8" max="13.8"/>
      <pressure unit="hPa">1009.6</pressure>
      <wind from="SW" knots="1"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the south-west at 11:25pm, with gusts of 7 knots.</remarks>
    </day>
    <day date="2024-03-22" sky="cloudy">
      <temperature min="8.0" max="13.3"/>
      <pressure unit="hPa">1010.6</pressure>
      <wind from="W" knots="4"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>The wind backed to the west at 1:30pm, with gusts of 18 knots. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-23" sky="fog">
      <temperature min="8.9" max="14.9"/>
      <pressure unit="hPa">1012.5</pressure>
      <wind from="NW" knots="22"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Mist lay in the hollows until the wind rose from the north-west. Visibility fell to 300 metres in the evening; the estuary could not be seen from the mast.</remarks>
    </day>
    <day date="2024-03-24" sky="fog">
      <temperature min="10.5" max="17.1"/>
      <pressure unit="hPa">1013.2</pressure>
      <wind from="NW" knots="11"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-25" sky="cloudy">
      <temperature min="11.2" max="16.7"/>
      <pressure unit="hPa">1013.6</pressure>
      <wind from="W" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the lower fields, but no rain reached the gauge. The wind backed to the west at 11:15am, with gusts of 20 knots. Pressure fell quickly through the morning, as forecast. The track over the reservoir was closed until 5:30pm.</remarks>
    </day>
    <day date="2024-03-26" sky="rain">
      <temperature min="13.8" max="19.0"/>
      <pressure unit="hPa">1009.7</pressure>
      <wind from="W" knots="13"/>
      <rainfall unit="mm">1.9</rainfall>
      <remarks>Rain spread from the west during the morning and lifted by 1:10pm. Drizzle fell for most of the night, and the reservoir stayed under low cloud. The <instrument>barometer</instrument> was recalibrated; see pages 75-77 of the station log.</remarks>
    </day>
    <day date="2024-03-27" sky="cloudy">
      <temperature min="11.9" max="18.5"/>
      <pressure unit="hPa">1014.1</pressure>
      <wind from="W" knots="9"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-28" sky="cloudy">
      <temperature min="14.0" max="20.0"/>
      <pressure unit="hPa">1013.7</pressure>
      <wind from="SW" knots="10"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>Cloud thickened from the south-west in the night ahead of a weak front. The wind backed to the south-west at 4:50pm, with gusts of 20 knots. Spare parts &amp; batteries for the <instrument>humidity probe</instrument> are on order.</remarks>
    </day>
    <day date="2024-03-29" sky="cloudy">
      <temperature min="15.2" max="22.7"/>
      <pressure unit="hPa">1010.9</pressure>
      <wind from="SW" knots="32"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>A sheet of stratus covered the shore, but no rain reached the gauge. The wind backed to the south-west at 12:05am, with gusts of 39 knots. The track over the valley was closed until 6:15am.</remarks>
    </day>
    <day date="2024-03-30" sky="clear">
      <temperature min="15.3" max="20.7"/>
      <pressure unit="hPa">1014.4</pressure>
      <wind from="SW" knots="5"/>
      <rainfall unit="mm">0.0</rainfall>
    </day>
    <day date="2024-03-31" sky="clear">
      <temperature min="16.5" max="21.1"/>
      <pressure unit="hPa">1017.2</pressure>
      <wind from="SW" knots="15"/>
      <rainfall unit="mm">0.0</rainfall>
      <remarks>High pressure gave 9 hours of sunshine and unusually dry air. Pressure fell quickly through the night, as forecast. The track over the lower fields was closed until 12:45am.</remarks>
    </day>
  </station>
</network>
