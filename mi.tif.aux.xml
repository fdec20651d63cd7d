<PAMDataset>
  <PAMRasterBand band="1">
    <Metadata>
      <MDI key="STATISTICS_MAXIMUM">316.1875</MDI>
      <MDI key="STATISTICS_MEAN">293.06585320417</MDI>
      <MDI key="STATISTICS_MINIMUM">-3</MDI>
      <MDI key="STATISTICS_STDDEV">58.532456232929</MDI>
      <MDI key="STATISTICS_VALID_PERCENT">99.85</MDI>
    </Metadata>
  </PAMRasterBand>
</PAMDataset>
