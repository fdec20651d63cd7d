<?xml version="1.0" encoding="utf-8"?>
<TS version="2.1" language="es" sourcelanguage="en">
 <extra-note>Model-translated. No native speaker has reviewed it.</extra-note>
 <context>
  <name>@default</name>
  <message>
   <source>(no layer)</source>
   <translation>(ninguna capa)</translation>
  </message>
  <message>
   <source>, not corrected for the atmosphere or emissivity</source>
   <translation>, sin corregir por la atmósfera ni la emisividad</translation>
  </message>
  <message>
   <source>0 uses one for each core, up to 8. The result does not depend on it.</source>
   <translation>0 usa uno por núcleo, hasta 8. El resultado no depende de ello.</translation>
  </message>
  <message>
   <source>1 if sharpening helps, else 0</source>
   <translation>1 si el afinado ayuda; si no, 0</translation>
  </message>
  <message>
   <source>1 km bands</source>
   <translation>Bandas de 1 km</translation>
  </message>
  <message>
   <source>1 where the material is scarce. As another step's mask, it leaves only the material.</source>
   <translation>1 donde el material escasea. Como máscara de otro paso, deja solo el material.</translation>
  </message>
  <message>
   <source>2 sigma, in coarse pixels. If empty, it is estimated.</source>
   <translation>2 sigma, en píxeles gruesos. Si se deja vacío, se estima.</translation>
  </message>
  <message>
   <source>2 sigma, in coarse pixels: one number, or one for each coarse band. If empty, it is estimated.</source>
   <translation>2 sigma, en píxeles gruesos: un número, o uno por banda gruesa. Si se deja vacío, se estima.</translation>
  </message>
  <message>
   <source>2 sigma, in coarse pixels: one, or one a band. If empty, 1.</source>
   <translation>2 sigma, en píxeles gruesos: uno, o uno por banda. Si se deja vacío, 1.</translation>
  </message>
  <message>
   <source>2 sigma, in the new pixels. If empty, 1; or no blur at a ratio of 1.</source>
   <translation>2 sigma, en los nuevos píxeles. Si se deja vacío, 1; o sin desenfoque con una razón de 1.</translation>
  </message>
  <message>
   <source>30 m bands</source>
   <translation>Bandas de 30 m</translation>
  </message>
  <message>
   <source>60 m bands</source>
   <translation>Bandas de 60 m</translation>
  </message>
  <message>
   <source>; the input does not say whether brightness or surface temperature</source>
   <translation>; la entrada no indica si es temperatura de brillo o de superficie</translation>
  </message>
  <message>
   <source>A CSV of response curves, or a matrix from Estimate spectral response. If empty, it comes from the bands' wavelengths, or else from the data alone.</source>
   <translation>Un CSV de curvas de respuesta, o una matriz de Estimar la respuesta espectral. Si se deja vacío, se obtiene de las longitudes de onda de las bandas o, a falta de ellas, solo de los datos.</translation>
  </message>
  <message>
   <source>A CSV of response curves. If empty, from the bands' wavelengths.</source>
   <translation>Un CSV de curvas de respuesta. Si se deja vacío, de las longitudes de onda de las bandas.</translation>
  </message>
  <message>
   <source>A CSV of response curves; each becomes a band. If empty, the bands stay.</source>
   <translation>Un CSV de curvas de respuesta; cada una se convierte en una banda. Si se deja vacío, las bandas no cambian.</translation>
  </message>
  <message>
   <source>A CSV table with a column for each spectrum.</source>
   <translation>Una tabla CSV con una columna por espectro.</translation>
  </message>
  <message>
   <source>A CSV with a row for each band. An empty cell means as found, and a filled one wins.</source>
   <translation>Un CSV con una fila por banda. Una celda vacía significa tal como se encontró, y una rellena prevalece.</translation>
  </message>
  <message>
   <source>A band for each endmember, then the RMS error of the fit.</source>
   <translation>Una banda por miembro puro, y después el error cuadrático medio del ajuste.</translation>
  </message>
  <message>
   <source>A closer look</source>
   <translation>Una mirada de cerca</translation>
  </message>
  <message>
   <source>A coarse date with less valid data than this is reported and skipped.</source>
   <translation>Una fecha gruesa con menos datos válidos se notifica y se omite.</translation>
  </message>
  <message>
   <source>A download of Landsat, HLS, Sentinel-2, Sentinel-3, MODIS, VIIRS, ECOSTRESS, ASTER, EnMAP, EMIT or PRISMA: its archive, its folder, or any of its files. Or a scene table from mmt:inspect.</source>
   <translation>Una descarga de Landsat, HLS, Sentinel-2, Sentinel-3, MODIS, VIIRS, ECOSTRESS, ASTER, EnMAP, EMIT o PRISMA: su archivo comprimido, su carpeta o cualquiera de sus archivos. O una tabla de escenas de mmt:inspect.</translation>
  </message>
  <message>
   <source>A folder of MODIS, VIIRS, Sentinel-3 or ECOSTRESS downloads, searched in depth. Or several, or STAC items, with ; between them.</source>
   <translation>Una carpeta con descargas de MODIS, VIIRS, Sentinel-3 o ECOSTRESS, incluidas sus subcarpetas. O varias, o ítems STAC, separados por ;.</translation>
  </message>
  <message>
   <source>A folder of downloads…</source>
   <translation>Una carpeta de descargas…</translation>
  </message>
  <message>
   <source>A layer or band files for each date, or a layer with a time axis.</source>
   <translation>Una capa o archivos de banda por fecha, o una capa con eje de tiempo.</translation>
  </message>
  <message>
   <source>A layer whose CRS, pixels and extent to use. If empty, those of the main fine layers.</source>
   <translation>Una capa cuyo SRC, píxeles y extensión se usarán. Si se deja vacío, los de las capas finas principales.</translation>
  </message>
  <message>
   <source>A line across {band}.</source>
   <translation>Una línea a través de {band}.</translation>
  </message>
  <message>
   <source>A low, a middling and a high pixel of {band}. Dots are the fine images.</source>
   <translation>Un píxel bajo, uno medio y uno alto de {band}. Los puntos son las imágenes finas.</translation>
  </message>
  <message>
   <source>A map of classes, for FILL_GAPS.</source>
   <translation>Un mapa de clases, para FILL_GAPS.</translation>
  </message>
  <message>
   <source>A named band for each period.</source>
   <translation>Una banda con nombre para cada periodo.</translation>
  </message>
  <message>
   <source>A pixel whose hard class none of its eight neighbours has takes their commonest.</source>
   <translation>Un píxel cuya clase rígida no tiene ninguno de sus ocho vecinos toma la más común entre ellos.</translation>
  </message>
  <message>
   <source>A published method; see mmt:fuse.</source>
   <translation>Un método publicado; véase mmt:fuse.</translation>
  </message>
  <message>
   <source>A random forest cannot be saved. Leave {option} empty, and keep the polygons.</source>
   <translation>Un bosque aleatorio no se puede guardar. Deje {option} vacío y conserve los polígonos.</translation>
  </message>
  <message>
   <source>A row for each coarse band, and a column for each fine one.</source>
   <translation>Una fila por banda gruesa y una columna por banda fina.</translation>
  </message>
  <message>
   <source>A row for each zone and period: its value, standard error and clear share.</source>
   <translation>Una fila por zona y periodo: su valor, su error estándar y su parte despejada.</translation>
  </message>
  <message>
   <source>A scratch file could not be read back. Check the output's disk.</source>
   <translation>No se pudo releer un archivo temporal. Compruebe el disco de la salida.</translation>
  </message>
  <message>
   <source>A season's folder, dated rasters, or one raster.</source>
   <translation>La carpeta de una temporada, rásteres con fecha o un solo ráster.</translation>
  </message>
  <message>
   <source>A stored value that means no data in the inputs, besides any that they declare.</source>
   <translation>Un valor almacenado que significa «sin datos» en las entradas, además de los que declaren.</translation>
  </message>
  <message>
   <source>A table with a row for each coarse band.</source>
   <translation>Una tabla con una fila por banda gruesa.</translation>
  </message>
  <message>
   <source>ASTER's shortwave infrared, until 2008.</source>
   <translation>El infrarrojo de onda corta de ASTER, hasta 2008.</translation>
  </message>
  <message>
   <source>About how many to try, on a lattice. A small image gets fewer.</source>
   <translation>Cuántos probar, aproximadamente, en una malla. Una imagen pequeña recibe menos.</translation>
  </message>
  <message>
   <source>Adaptive method</source>
   <translation>Método adaptativo</translation>
  </message>
  <message>
   <source>Add</source>
   <translation>Añadir</translation>
  </message>
  <message>
   <source>Added noise</source>
   <translation>Ruido añadido</translation>
  </message>
  <message>
   <source>Added shift</source>
   <translation>Desplazamiento añadido</translation>
  </message>
  <message>
   <source>Adds each band's local standard deviation to what is classified.</source>
   <translation>Añade la desviación típica local de cada banda a lo que se clasifica.</translation>
  </message>
  <message>
   <source>Adds those of the class signals as further bands. Stage 4 does not need them.</source>
   <translation>Añade los de las señales de clase como bandas adicionales. La etapa 4 no los necesita.</translation>
  </message>
  <message>
   <source>After: the result</source>
   <translation>Después: el resultado</translation>
  </message>
  <message>
   <source>Against measurements on the ground</source>
   <translation>Frente a las mediciones en el terreno</translation>
  </message>
  <message>
   <source>Against the coarse image</source>
   <translation>Frente a la imagen gruesa</translation>
  </message>
  <message>
   <source>Against the fine image</source>
   <translation>Frente a la imagen fina</translation>
  </message>
  <message>
   <source>Against the reference</source>
   <translation>Frente a la referencia</translation>
  </message>
  <message>
   <source>Alidoost: fuzzy classes, weighted to near pixels</source>
   <translation>Alidoost: clases difusas, con más peso en los píxeles cercanos</translation>
  </message>
  <message>
   <source>All files</source>
   <translation>Todos los archivos</translation>
  </message>
  <message>
   <source>All its bands, as Float32.</source>
   <translation>Todas sus bandas, como Float32.</translation>
  </message>
  <message>
   <source>All methods</source>
   <translation>Todos los métodos</translation>
  </message>
  <message>
   <source>All settings</source>
   <translation>Todos los ajustes</translation>
  </message>
  <message>
   <source>All that was fitted, as JSON for FIT: classes, PSF, coefficients, blur and ranges.</source>
   <translation>Todo lo ajustado, como JSON para FIT: clases, PSF, coeficientes, desenfoque y rangos.</translation>
  </message>
  <message>
   <source>All the coarser layers. They are sorted into levels by pixel size.</source>
   <translation>Todas las capas más gruesas. Se ordenan en niveles por tamaño de píxel.</translation>
  </message>
  <message>
   <source>All the figures, as CSV.</source>
   <translation>Todas las cifras, como CSV.</translation>
  </message>
  <message>
   <source>All the project's rasters</source>
   <translation>Todos los rásteres del proyecto</translation>
  </message>
  <message>
   <source>Amorós: soft classes</source>
   <translation>Amorós: clases suaves</translation>
  </message>
  <message>
   <source>An attribute. If empty, they are numbered.</source>
   <translation>Un atributo. Si se deja vacío, se numeran.</translation>
  </message>
  <message>
   <source>An endmember's name or number.</source>
   <translation>El nombre o el número de un miembro puro.</translation>
  </message>
  <message>
   <source>An image that is placed by RPCs is put on the map at its scene's mean height.</source>
   <translation>Una imagen situada por RPC se coloca en el mapa a la altura media de su escena.</translation>
  </message>
  <message>
   <source>Anomalies</source>
   <translation>Anomalías</translation>
  </message>
  <message>
   <source>Anomalies, in standard errors: red is higher than the fine image explains, blue lower. Beyond 4, look for a cause.</source>
   <translation>Anomalías, en errores típicos: el rojo es más alto de lo que explica la imagen fina, y el azul más bajo. Más allá de 4, busque una causa.</translation>
  </message>
  <message>
   <source>Another layer</source>
   <translation>Otra capa</translation>
  </message>
  <message>
   <source>Another run is writing into “{path}”. Wait until it ends, or choose another folder.</source>
   <translation>Otra ejecución está escribiendo en «{path}». Espere a que termine o elija otra carpeta.</translation>
  </message>
  <message>
   <source>Any method takes any type. auto is features for the default method, and for a published one what its paper uses.</source>
   <translation>Cualquier método admite cualquier tipo. auto es features para el método predeterminado y, para uno publicado, lo que usa su artículo.</translation>
  </message>
  <message>
   <source>Anything that another algorithm takes as an image or a product.</source>
   <translation>Cualquier cosa que otro algoritmo acepte como imagen o producto.</translation>
  </message>
  <message>
   <source>Apply what OUTPUT_FIT saved, and fit nothing, so that neighbouring tiles agree. It brings its own method. The bands, their units and the ratio must be the same.</source>
   <translation>Aplica lo que guardó OUTPUT_FIT, sin ajustar nada, para que las teselas vecinas coincidan. Trae su propio método. Las bandas, sus unidades y la razón deben ser las mismas.</translation>
  </message>
  <message>
   <source>As delivered, in the result's units. It loads under the result, in the same colours. Of several pixel sizes, it is the temperature or else the finest.</source>
   <translation>Tal como se entregó, en las unidades del resultado. Se carga bajo el resultado, con los mismos colores. Si hay varios tamaños de píxel, es la temperatura o, si no, el más fino.</translation>
  </message>
  <message>
   <source>As the coarse image (input)</source>
   <translation>Como la imagen gruesa (input)</translation>
  </message>
  <message>
   <source>As uncertainty_YYYY-MM-DD.tif. It grows with the distance from the fine dates.</source>
   <translation>Como uncertainty_AAAA-MM-DD.tif. Crece con la distancia a las fechas finas.</translation>
  </message>
  <message>
   <source>Assumed for every pixel.</source>
   <translation>Se supone para todos los píxeles.</translation>
  </message>
  <message>
   <source>At which a season starts and ends, between the lowest value on that side and the peak.</source>
   <translation>En la que empieza y termina una temporada, entre el valor más bajo de ese lado y el máximo.</translation>
  </message>
  <message>
   <source>At {count} points of “{layer}” ({field}), the RMSE of {band} is {before} before sharpening and {after} after.</source>
   <translation>En {count} puntos de «{layer}» ({field}), el RMSE de {band} es {before} antes de afinar y {after} después.</translation>
  </message>
  <message>
   <source>Balance with the coarse image</source>
   <translation>Balance con la imagen gruesa</translation>
  </message>
  <message>
   <source>Band</source>
   <translation>Banda</translation>
  </message>
  <message>
   <source>Band numbers such as 1-5,7, counted across all its layers. If empty, all.</source>
   <translation>Números de banda como 1-5,7, contados a través de todas sus capas. Si se deja vacío, todas.</translation>
  </message>
  <message>
   <source>Band “{name}” has no wavelength, so it is not known which bands are covered. Import the product first, add wavelengths, or turn DROP_COVERED off.</source>
   <translation>La banda «{name}» no tiene longitud de onda, así que no se sabe qué bandas están cubiertas. Importe antes el producto, añada longitudes de onda o desactive DROP_COVERED.</translation>
  </message>
  <message>
   <source>Bands</source>
   <translation>Bandas</translation>
  </message>
  <message>
   <source>Bands of the coarse image</source>
   <translation>Bandas de la imagen gruesa</translation>
  </message>
  <message>
   <source>Bands of the fine image</source>
   <translation>Bandas de la imagen fina</translation>
  </message>
  <message>
   <source>Bands of the result and the reference</source>
   <translation>Bandas del resultado y de la referencia</translation>
  </message>
  <message>
   <source>Bands such as land cover, counted across all the fine layers. They are used as classes, and all others as numbers. If empty, they are detected.</source>
   <translation>Bandas como la cobertura del suelo, contadas en todas las capas finas. Se usan como clases, y las demás como números. Si se deja vacío, se detectan.</translation>
  </message>
  <message>
   <source>Bands with data</source>
   <translation>Bandas con datos</translation>
  </message>
  <message>
   <source>Before: cubic resampling</source>
   <translation>Antes: remuestreo cúbico</translation>
  </message>
  <message>
   <source>Begin here</source>
   <translation>Comience aquí</translation>
  </message>
  <message>
   <source>Behind each value: the days of its period on which the pixel was seen.</source>
   <translation>Detrás de cada valor: los días de su periodo en que se vio el píxel.</translation>
  </message>
  <message>
   <source>Best method</source>
   <translation>Mejor método</translation>
  </message>
  <message>
   <source>Bias</source>
   <translation>Sesgo</translation>
  </message>
  <message>
   <source>Bias against the coarse image</source>
   <translation>Sesgo frente a la imagen gruesa</translation>
  </message>
  <message>
   <source>Bias against the fine image</source>
   <translation>Sesgo frente a la imagen fina</translation>
  </message>
  <message>
   <source>Bias at the points, after</source>
   <translation>Sesgo en los puntos, después</translation>
  </message>
  <message>
   <source>Bias at the points, before</source>
   <translation>Sesgo en los puntos, antes</translation>
  </message>
  <message>
   <source>Both (all)</source>
   <translation>Ambas (all)</translation>
  </message>
  <message>
   <source>Brightness temperature in kelvin, or radiance in W/(m² sr µm). auto tells by the values.</source>
   <translation>Temperatura de brillo en kelvin, o radiancia en W/(m² sr µm). auto lo deduce de los valores.</translation>
  </message>
  <message>
   <source>Buffer round clouds, in metres</source>
   <translation>Margen alrededor de las nubes, en metros</translation>
  </message>
  <message>
   <source>By each scene's own quality layer, such as QA_PIXEL, Fmask or SCL, if it is among the inputs.</source>
   <translation>Según la capa de calidad de cada escena, como QA_PIXEL, Fmask o SCL, si está entre las entradas.</translation>
  </message>
  <message>
   <source>By their palette, attribute table or values. The log names them.</source>
   <translation>Por su paleta, su tabla de atributos o sus valores. El registro las nombra.</translation>
  </message>
  <message>
   <source>CELSIUS has no effect: “{layer}” states no unit of temperature, and its values are not kelvin. The result has its units.</source>
   <translation>CELSIUS no tiene efecto: «{layer}» no declara una unidad de temperatura y sus valores no son kelvin. El resultado conserva sus unidades.</translation>
  </message>
  <message>
   <source>CRS</source>
   <translation>SRC</translation>
  </message>
  <message>
   <source>Calendar</source>
   <translation>Calendario</translation>
  </message>
  <message>
   <source>Cancelled. No unfinished file is left.</source>
   <translation>Cancelado. No ha quedado ningún archivo a medias.</translation>
  </message>
  <message>
   <source>Candidates for each class</source>
   <translation>Candidatos por clase</translation>
  </message>
  <message>
   <source>Centre</source>
   <translation>Centro</translation>
  </message>
  <message>
   <source>Check</source>
   <translation>Comprobación</translation>
  </message>
  <message>
   <source>Check the address, and that “dask scheduler” runs there.</source>
   <translation>Compruebe la dirección y que «dask scheduler» se ejecuta allí.</translation>
  </message>
  <message>
   <source>Choose alpha from the data</source>
   <translation>Elegir alfa a partir de los datos</translation>
  </message>
  <message>
   <source>Chosen: {title} (TASK={task}).</source>
   <translation>Elegido: {title} (TASK={task}).</translation>
  </message>
  <message>
   <source>Class field</source>
   <translation>Campo de clase</translation>
  </message>
  <message>
   <source>Class signals</source>
   <translation>Señales de las clases</translation>
  </message>
  <message>
   <source>Class “{name}” covers no valid pixel, and is left out.</source>
   <translation>La clase «{name}» no cubre ningún píxel válido y se omite.</translation>
  </message>
  <message>
   <source>Classes</source>
   <translation>Clases</translation>
  </message>
  <message>
   <source>Classifier</source>
   <translation>Clasificador</translation>
  </message>
  <message>
   <source>Classifier to reuse</source>
   <translation>Clasificador para reutilizar</translation>
  </message>
  <message>
   <source>Classify by texture too</source>
   <translation>Clasificar también por textura</translation>
  </message>
  <message>
   <source>Classifying</source>
   <translation>Clasificación</translation>
  </message>
  <message>
   <source>Clear</source>
   <translation>Vaciar</translation>
  </message>
  <message>
   <source>Cloud and gaps</source>
   <translation>Nubes y huecos</translation>
  </message>
  <message>
   <source>Cloud mask</source>
   <translation>Máscara de nubes</translation>
  </message>
  <message>
   <source>Coarse</source>
   <translation>Gruesa</translation>
  </message>
  <message>
   <source>Coarse bands that no fine band covers</source>
   <translation>Bandas gruesas que ninguna banda fina cubre</translation>
  </message>
  <message>
   <source>Coarse downloads</source>
   <translation>Descargas gruesas</translation>
  </message>
  <message>
   <source>Coarse image</source>
   <translation>Imagen gruesa</translation>
  </message>
  <message>
   <source>Coarse image, to compare</source>
   <translation>Imagen gruesa, para comparar</translation>
  </message>
  <message>
   <source>Coarse pixels along both axes to try, such as 0.1,0.3.</source>
   <translation>Píxeles gruesos que probar en ambos ejes, como 0.1,0.3.</translation>
  </message>
  <message>
   <source>Compact: 16-bit with a scale and offset (int16)</source>
   <translation>Compacto: 16 bits con escala y desplazamiento (int16)</translation>
  </message>
  <message>
   <source>Compared in the bands that the result covers.</source>
   <translation>Se compara en las bandas que cubre el resultado.</translation>
  </message>
  <message>
   <source>Compressed without loss, and with overviews. It takes longer.</source>
   <translation>Comprimidos sin pérdida y con pirámides. Tarda más.</translation>
  </message>
  <message>
   <source>Computer</source>
   <translation>Equipo</translation>
  </message>
  <message>
   <source>Consistency is needed, but does not show that the detail is right. Compare methods tests that.</source>
   <translation>La coherencia es necesaria, pero no demuestra que el detalle sea correcto. Comparar métodos lo comprueba.</translation>
  </message>
  <message>
   <source>Consistency with the coarse image</source>
   <translation>Coherencia con la imagen gruesa</translation>
  </message>
  <message>
   <source>Consistency, not accuracy.</source>
   <translation>Coherencia, no exactitud.</translation>
  </message>
  <message>
   <source>Contributions</source>
   <translation>Contribuciones</translation>
  </message>
  <message>
   <source>Convert it to kelvin, or mix linearly.</source>
   <translation>Conviértala a kelvin o mezcle linealmente.</translation>
  </message>
  <message>
   <source>Corrected coarse image</source>
   <translation>Imagen gruesa corregida</translation>
  </message>
  <message>
   <source>Correlation</source>
   <translation>Correlación</translation>
  </message>
  <message>
   <source>Correlation with the coarse image</source>
   <translation>Correlación con la imagen gruesa</translation>
  </message>
  <message>
   <source>Correlation with the fine image</source>
   <translation>Correlación con la imagen fina</translation>
  </message>
  <message>
   <source>Creation options</source>
   <translation>Opciones de creación</translation>
  </message>
  <message>
   <source>Cubic resampling</source>
   <translation>Remuestreo cúbico</translation>
  </message>
  <message>
   <source>Cubic resampling is always ranked beside them.</source>
   <translation>El remuestreo cúbico siempre se clasifica junto a ellos.</translation>
  </message>
  <message>
   <source>DATE_ACQUIRED is not written as YYYY-MM-DD</source>
   <translation>DATE_ACQUIRED no está escrito como AAAA-MM-DD</translation>
  </message>
  <message>
   <source>Dask scheduler</source>
   <translation>Planificador de Dask</translation>
  </message>
  <message>
   <source>Dask's array expressions are not supported. Turn its setting array.query-planning off, or compute the arrays first.</source>
   <translation>No se admiten las expresiones de matrices de Dask. Desactive su ajuste array.query-planning, o calcule antes las matrices.</translation>
  </message>
  <message>
   <source>Dates</source>
   <translation>Fechas</translation>
  </message>
  <message>
   <source>Dates fused</source>
   <translation>Fechas fusionadas</translation>
  </message>
  <message>
   <source>Dates kept from an earlier run</source>
   <translation>Fechas conservadas de una ejecución anterior</translation>
  </message>
  <message>
   <source>Dates of the coarse images</source>
   <translation>Fechas de las imágenes gruesas</translation>
  </message>
  <message>
   <source>Dates of the fine images</source>
   <translation>Fechas de las imágenes finas</translation>
  </message>
  <message>
   <source>Dates skipped as cloudy</source>
   <translation>Fechas omitidas por nubosas</translation>
  </message>
  <message>
   <source>Dates used</source>
   <translation>Fechas usadas</translation>
  </message>
  <message>
   <source>Days since {date}</source>
   <translation>Días desde {date}</translation>
  </message>
  <message>
   <source>Degrades an image by pixel size, PSF, spectral response, noise and shift, to make a test with a known answer.</source>
   <translation>Degrada una imagen en tamaño de píxel, PSF, respuesta espectral, ruido y desplazamiento, para crear una prueba de respuesta conocida.</translation>
  </message>
  <message>
   <source>Detect an undeclared fill value</source>
   <translation>Detectar un valor de relleno no declarado</translation>
  </message>
  <message>
   <source>Detect fine bands of class codes</source>
   <translation>Detectar bandas finas de códigos de clase</translation>
  </message>
  <message>
   <source>Divides the fine image into spectral classes. The classifier is fitted on a seeded sample spread over the scene. Any type of classes suits any method in stage 3.</source>
   <translation>Divide la imagen fina en clases espectrales. El clasificador se ajusta con una muestra reproducible repartida por la escena. Cualquier tipo de clases sirve para cualquier método de la etapa 3.</translation>
  </message>
  <message>
   <source>Done by a worker: {dates}.</source>
   <translation>Hecho por un trabajador: {dates}.</translation>
  </message>
  <message>
   <source>Drag to compare.</source>
   <translation>Arrastre para comparar.</translation>
  </message>
  <message>
   <source>Drops each fine band whose wavelengths a coarse band also measures.</source>
   <translation>Descarta cada banda fina cuyas longitudes de onda mide también una banda gruesa.</translation>
  </message>
  <message>
   <source>ENVI spectral library</source>
   <translation>Biblioteca espectral ENVI</translation>
  </message>
  <message>
   <source>Each band</source>
   <translation>Cada banda</translation>
  </message>
  <message>
   <source>Each coarse band was multiplied by the ratio of a fine band to its coarse counterpart, by the “{name}” method (Yokoya et al., 2013).</source>
   <translation>Cada banda gruesa se multiplicó por el cociente entre una banda fina y su equivalente grueso, con el método «{name}» (Yokoya et al., 2013).</translation>
  </message>
  <message>
   <source>Each coarse pixel was taken to be the mean over its footprint.</source>
   <translation>Cada píxel grueso se tomó como la media sobre su huella.</translation>
  </message>
  <message>
   <source>Each fine layer's share of the detail: {shares}.</source>
   <translation>Parte del detalle que aporta cada capa fina: {shares}.</translation>
  </message>
  <message>
   <source>Each gets a band. Dekads begin on the 1st, 11th and 21st, and weeks on Monday.</source>
   <translation>Cada uno recibe una banda. Las decenas empiezan los días 1, 11 y 21, y las semanas el lunes.</translation>
  </message>
  <message>
   <source>Each method at its best settings.</source>
   <translation>Cada método con sus mejores ajustes.</translation>
  </message>
  <message>
   <source>Each weight may move by this share of its nominal value. 0 keeps them all.</source>
   <translation>Cada peso puede variar en esta proporción de su valor nominal. 0 los mantiene todos.</translation>
  </message>
  <message>
   <source>Each with its measured and fitted shift and its residual in coarse pixels, its correlation, and whether it was used.</source>
   <translation>Cada uno con su desplazamiento medido y ajustado y su residuo en píxeles gruesos, su correlación y si se usó.</translation>
  </message>
  <message>
   <source>Elevation (DEM)</source>
   <translation>Elevación (MDE)</translation>
  </message>
  <message>
   <source>Elevation, then azimuth, in degrees, such as 26.2,159.5. If empty, from the coarse image's product or time.</source>
   <translation>Elevación y luego acimut, en grados, como 26.2,159.5. Si se deja vacío, se toma del producto o de la hora de la imagen gruesa.</translation>
  </message>
  <message>
   <source>Emissivity</source>
   <translation>Emisividad</translation>
  </message>
  <message>
   <source>Emissivity in the reference band</source>
   <translation>Emisividad en la banda de referencia</translation>
  </message>
  <message>
   <source>Endmembers as CSV or ENVI .sli, in nm or µm. They are resampled to the image's bands. If empty, the image's purest pixels are used.</source>
   <translation>Miembros puros como CSV o .sli de ENVI, en nm o µm. Se remuestrean a las bandas de la imagen. Si se deja vacío, se usan los píxeles más puros de la imagen.</translation>
  </message>
  <message>
   <source>Error in the PSF's width</source>
   <translation>Error en la anchura de la PSF</translation>
  </message>
  <message>
   <source>Examples of each class, for the random forest.</source>
   <translation>Ejemplos de cada clase, para el bosque aleatorio.</translation>
  </message>
  <message>
   <source>Extent</source>
   <translation>Extensión</translation>
  </message>
  <message>
   <source>Extra no-data value</source>
   <translation>Valor «sin datos» adicional</translation>
  </message>
  <message>
   <source>Extract a spectrum for each class</source>
   <translation>Extraer un espectro por clase</translation>
  </message>
  <message>
   <source>FIT decides these, so they have no effect: {names}.</source>
   <translation>FIT decide estas opciones, así que no tienen efecto: {names}.</translation>
  </message>
  <message>
   <source>Factor on the library's values</source>
   <translation>Factor para los valores de la biblioteca</translation>
  </message>
  <message>
   <source>Field of the measurements</source>
   <translation>Campo de las mediciones</translation>
  </message>
  <message>
   <source>Fields</source>
   <translation>Parcelas</translation>
  </message>
  <message>
   <source>Files…</source>
   <translation>Archivos…</translation>
  </message>
  <message>
   <source>Fill the gaps under cloud</source>
   <translation>Rellenar los huecos bajo las nubes</translation>
  </message>
  <message>
   <source>Find the best method for a pair</source>
   <translation>Encontrar el mejor método para un par</translation>
  </message>
  <message>
   <source>Find the pure materials (endmembers)</source>
   <translation>Encontrar los materiales puros (miembros puros)</translation>
  </message>
  <message>
   <source>Find the red and near-infrared bands</source>
   <translation>Encontrar las bandas roja e infrarroja cercana</translation>
  </message>
  <message>
   <source>Finds how each fine band weighs the coarse bands. It starts from their overlap, matches histograms, and refits within bounds.</source>
   <translation>Halla cómo pondera cada banda fina las bandas gruesas. Parte de su solapamiento, iguala los histogramas y reajusta dentro de unos límites.</translation>
  </message>
  <message>
   <source>Finds how much each class contributes to each coarse pixel, through the coarse sensor's point spread function. The grids may have any ratio and offset.</source>
   <translation>Halla cuánto contribuye cada clase a cada píxel grueso, a través de la función de dispersión de punto del sensor grueso. Las mallas pueden tener cualquier razón y desfase.</translation>
  </message>
  <message>
   <source>Finds out what works on your own pair. Both images are made coarser and fused, and the results are ranked against the original coarse image (Wald's protocol).</source>
   <translation>Averigua qué funciona con su propio par. Ambas imágenes se hacen más gruesas y se fusionan, y los resultados se ordenan frente a la imagen gruesa original (protocolo de Wald).</translation>
  </message>
  <message>
   <source>Finds the purest spectra in an image (N-FINDR), or resamples a library to its bands.</source>
   <translation>Halla los espectros más puros de una imagen (N-FINDR), o remuestrea una biblioteca a sus bandas.</translation>
  </message>
  <message>
   <source>Finds the width of the coarse sensor's Gaussian point spread function, for each band.</source>
   <translation>Halla, para cada banda, la anchura de la función de dispersión de punto gaussiana del sensor grueso.</translation>
  </message>
  <message>
   <source>Fine</source>
   <translation>Fina</translation>
  </message>
  <message>
   <source>Fine bands that hold class codes</source>
   <translation>Bandas finas con códigos de clase</translation>
  </message>
  <message>
   <source>Fine dates with no clear ground, skipped: {dates}.</source>
   <translation>Fechas finas sin terreno despejado, omitidas: {dates}.</translation>
  </message>
  <message>
   <source>Fine downloads</source>
   <translation>Descargas finas</translation>
  </message>
  <message>
   <source>Fine image</source>
   <translation>Imagen fina</translation>
  </message>
  <message>
   <source>First day</source>
   <translation>Primer día</translation>
  </message>
  <message>
   <source>Fit the series again</source>
   <translation>Volver a ajustar la serie</translation>
  </message>
  <message>
   <source>Fit to reuse</source>
   <translation>Ajuste para reutilizar</translation>
  </message>
  <message>
   <source>Fitted cost</source>
   <translation>Coste ajustado</translation>
  </message>
  <message>
   <source>Following the multisensor multiresolution technique (Zhukov et al., 1999), the values of {predictors} of the fine image were found in moving windows of {window} x {window} coarse pixels by the “{name}” method ({author}), and assigned to the fine pixels.</source>
   <translation>Siguiendo la técnica multisensor multirresolución (Zhukov et al., 1999), los valores de {predictors} de la imagen fina se hallaron en ventanas móviles de {window} x {window} píxeles gruesos con el método «{name}» ({author}) y se asignaron a los píxeles finos.</translation>
  </message>
  <message>
   <source>Following the multisensor multiresolution technique (Zhukov et al., 1999), {predictors} of the fine image were related to the coarse image's detail by a robust, cross-validated regression, refined in moving windows of {window} x {window} coarse pixels. The predicted detail was applied at the fine resolution, and the remainder was spread by area-to-point kriging.</source>
   <translation>Siguiendo la técnica multisensor multirresolución (Zhukov et al., 1999), se relacionaron {predictors} de la imagen fina con el detalle de la imagen gruesa mediante una regresión robusta con validación cruzada, refinada en ventanas móviles de {window} x {window} píxeles gruesos. El detalle previsto se aplicó a la resolución fina y el resto se repartió por kriging de área a punto.</translation>
  </message>
  <message>
   <source>For ERGAS. If empty, from the coarse image or the result's metadata.</source>
   <translation>Para ERGAS. Si se deja vacío, de la imagen gruesa o de los metadatos del resultado.</translation>
  </message>
  <message>
   <source>For a product without fine bands: a download of Sentinel-2, Landsat, HLS or PlanetScope, or any sharp raster.</source>
   <translation>Para un producto sin bandas finas: una descarga de Sentinel-2, Landsat, HLS o PlanetScope, o cualquier ráster nítido.</translation>
  </message>
  <message>
   <source>For an image delivered on a finer grid than it was measured on: 120 for Landsat 4-5 thermal, 60 for Landsat 7, 100 for Landsat 8-9. If empty, it is taken from the product's metadata or from repeated pixels.</source>
   <translation>Para una imagen entregada en una malla más fina que aquella en que se midió: 120 para el térmico de Landsat 4-5, 60 para Landsat 7, 100 para Landsat 8-9. Si se deja vacío, se toma de los metadatos del producto o de los píxeles repetidos.</translation>
  </message>
  <message>
   <source>For cnmf.</source>
   <translation>Para cnmf.</translation>
  </message>
  <message>
   <source>For degree_days and days_above, in the unit of the series.</source>
   <translation>Para degree_days y days_above, en la unidad de la serie.</translation>
  </message>
  <message>
   <source>For each pixel, in the result's units. It includes Landsat's ST_QA or ECOSTRESS's LST_err, if the download has it.</source>
   <translation>Para cada píxel, en las unidades del resultado. Incluye ST_QA de Landsat o LST_err de ECOSTRESS, si la descarga lo trae.</translation>
  </message>
  <message>
   <source>For the adaptive method: 1 adds all the fitted detail, 0 none. If empty, it follows how much the fine image explains.</source>
   <translation>Para el método adaptive: 1 añade todo el detalle ajustado; 0, ninguno. Si se deja vacío, depende de cuánto explica la imagen fina.</translation>
  </message>
  <message>
   <source>For the adaptive method: a standard deviation in the image's units, or one for each band. If empty, it is estimated.</source>
   <translation>Para el método adaptive: una desviación típica en las unidades de la imagen, o una por banda. Si se deja vacío, se estima.</translation>
  </message>
  <message>
   <source>For the adaptive method: sigma in fine pixels, 0 for the sharpest. If empty, it is chosen.</source>
   <translation>Para el método adaptive: sigma en píxeles finos; 0 da la máxima nitidez. Si se deja vacío, se elige.</translation>
  </message>
  <message>
   <source>For the fuzzy and som classifiers. Near 1, memberships are almost hard.</source>
   <translation>Para los clasificadores fuzzy y som. Cerca de 1, las pertenencias son casi rígidas.</translation>
  </message>
  <message>
   <source>For the published methods: the alpha whose result is nearest to a cross-validated regression's. The adaptive method always tunes itself.</source>
   <translation>Para los métodos publicados: el alfa cuyo resultado más se acerca al de una regresión con validación cruzada. El método adaptativo siempre se ajusta solo.</translation>
  </message>
  <message>
   <source>For those that are not beside it. The log names their host.</source>
   <translation>Para los que no están junto a él. El registro indica su servidor.</translation>
  </message>
  <message>
   <source>Fractions</source>
   <translation>Fracciones</translation>
  </message>
  <message>
   <source>Freedom of the response (epsilon)</source>
   <translation>Libertad de la respuesta (épsilon)</translation>
  </message>
  <message>
   <source>Fused image</source>
   <translation>Imagen fusionada</translation>
  </message>
  <message>
   <source>Fusion</source>
   <translation>Fusión</translation>
  </message>
  <message>
   <source>Fuzziness m</source>
   <translation>Borrosidad m</translation>
  </message>
  <message>
   <source>GDAL cannot create it</source>
   <translation>GDAL no puede crearlo</translation>
  </message>
  <message>
   <source>GDAL finds no grid for it</source>
   <translation>GDAL no le encuentra una malla</translation>
  </message>
  <message>
   <source>GDAL's options for the output's format, such as COMPRESS=DEFLATE|PREDICTOR=3.</source>
   <translation>Las opciones de GDAL para el formato de salida, como COMPRESS=DEFLATE|PREDICTOR=3.</translation>
  </message>
  <message>
   <source>Gain</source>
   <translation>Ganancia</translation>
  </message>
  <message>
   <source>Gaussian of width {width:.2f}</source>
   <translation>gaussiana de anchura {width:.2f}</translation>
  </message>
  <message>
   <source>Gaussian, as a share of each band's standard deviation.</source>
   <translation>Gaussiano, como proporción de la desviación típica de cada banda.</translation>
  </message>
  <message>
   <source>Gets fused_YYYY-MM-DD.tif in the coarse images' units, and dates.csv.</source>
   <translation>Recibe fused_AAAA-MM-DD.tif en las unidades de las imágenes gruesas, y dates.csv.</translation>
  </message>
  <message>
   <source>Gives every fine pixel the signal of its class, balances the result as stage 3 asked, and says whether sharpening helped.</source>
   <translation>Da a cada píxel fino la señal de su clase, equilibra el resultado como pidió la etapa 3 e indica si el afinado ayudó.</translation>
  </message>
  <message>
   <source>Gives their numbers, so that a model's NDVI is right for any sensor.</source>
   <translation>Da sus números, para que el NDVI de un modelo sea correcto con cualquier sensor.</translation>
  </message>
  <message>
   <source>Goes from a download to a sharp image in physical units. Landsat gives its temperature at 30 m, Sentinel-2 all its bands at 10 m, and ASTER its bands at 15 m. MODIS, VIIRS, Sentinel-3, ECOSTRESS, EnMAP and EMIT need a second product as the fine image.</source>
   <translation>Va de una descarga a una imagen nítida en unidades físicas. Landsat da su temperatura a 30 m, Sentinel-2 todas sus bandas a 10 m y ASTER sus bandas a 15 m. MODIS, VIIRS, Sentinel-3, ECOSTRESS, EnMAP y EMIT necesitan un segundo producto como imagen fina.</translation>
  </message>
  <message>
   <source>Goes from two folders of downloads to a sharp image for every coarse date, in physical units. MODIS or VIIRS reflectance goes with HLS, Landsat or Sentinel-2; a temperature goes with Landsat's, or else with any reflectance. A new run computes only the dates that new downloads change.</source>
   <translation>Parte de dos carpetas de descargas y da una imagen nítida para cada fecha gruesa, en unidades físicas. La reflectancia de MODIS o VIIRS va con HLS, Landsat o Sentinel-2; una temperatura va con la de Landsat o, si no, con cualquier reflectancia. Una nueva ejecución solo calcula las fechas que cambian con las nuevas descargas.</translation>
  </message>
  <message>
   <source>Grey is no data: cloud, a mask, or ground that an image does not cover.</source>
   <translation>El gris es sin datos: nubes, una máscara o terreno que una imagen no cubre.</translation>
  </message>
  <message>
   <source>Grid of the result</source>
   <translation>Malla del resultado</translation>
  </message>
  <message>
   <source>Ground points with data</source>
   <translation>Puntos del terreno con datos</translation>
  </message>
  <message>
   <source>Hard classes have a colour table.</source>
   <translation>Las clases rígidas llevan una tabla de colores.</translation>
  </message>
  <message>
   <source>Heights in metres, in any CRS. In hills, height and sunlight then help to sharpen.</source>
   <translation>Alturas en metros, en cualquier SRC. En zonas con relieve, la altura y la insolación ayudan a afinar.</translation>
  </message>
  <message>
   <source>High-resolution bands</source>
   <translation>Bandas de alta resolución</translation>
  </message>
  <message>
   <source>High-resolution image, which supplies the detail</source>
   <translation>Imagen de alta resolución, que aporta el detalle</translation>
  </message>
  <message>
   <source>High-resolution images of a few dates</source>
   <translation>Imágenes de alta resolución de unas pocas fechas</translation>
  </message>
  <message>
   <source>How a coarse pixel sees the ground. auto estimates shape, width and shift from the pair. box is the pixel's exact footprint.</source>
   <translation>Cómo ve el terreno un píxel grueso. auto estima forma, anchura y desplazamiento a partir del par. box es la huella exacta del píxel.</translation>
  </message>
  <message>
   <source>How far each pixel and band may be off, in the result's units.</source>
   <translation>Cuánto puede desviarse cada píxel y banda, en las unidades del resultado.</translation>
  </message>
  <message>
   <source>How far each place departs from what the fine image explains, in standard errors. Beyond about 4 either way, look for a fire, a leak, crop stress or a missed cloud.</source>
   <translation>Cuánto se aparta cada lugar de lo que explica la imagen fina, en errores típicos. Más allá de 4 en cualquier sentido, busque un incendio, una fuga, estrés en el cultivo o una nube no detectada.</translation>
  </message>
  <message>
   <source>How far east and north of their stated place the coarse pixels really lie, in coarse pixels, such as 0.3,-0.1. If empty, it is estimated when the PSF is auto, and else 0.</source>
   <translation>Cuánto al este y al norte de su lugar declarado están realmente los píxeles gruesos, en píxeles gruesos, como 0.3,-0.1. Si se deja vacío, se estima cuando la PSF es auto; si no, es 0.</translation>
  </message>
  <message>
   <source>How far east and north of their stated place the new pixels look, such as 0.3,-0.1.</source>
   <translation>Cuánto al este y al norte de su lugar declarado miran los nuevos píxeles, como 0.3,-0.1.</translation>
  </message>
  <message>
   <source>How far to search.</source>
   <translation>Hasta dónde buscar.</translation>
  </message>
  <message>
   <source>How many classes the fine image is divided into. If empty, 16; or fewer, if the default method does as well with them on a large pair.</source>
   <translation>En cuántas clases se divide la imagen fina. Si se deja vacío, 16; o menos, si el método predeterminado rinde igual con ellas en un par grande.</translation>
  </message>
  <message>
   <source>How many spectra stand for the variation within a class.</source>
   <translation>Cuántos espectros representan la variación dentro de una clase.</translation>
  </message>
  <message>
   <source>How many times larger the new pixels are.</source>
   <translation>Cuántas veces mayores son los nuevos píxeles.</translation>
  </message>
  <message>
   <source>How many to find in the image, when there is no library.</source>
   <translation>Cuántos buscar en la imagen, cuando no hay biblioteca.</translation>
  </message>
  <message>
   <source>How strongly a window's class signals are held to their preset values.</source>
   <translation>Con qué fuerza se sujetan las señales de clase de una ventana a sus valores prefijados.</translation>
  </message>
  <message>
   <source>Hybrid image</source>
   <translation>Imagen híbrida</translation>
  </message>
  <message>
   <source>Hyperspectral image to sharpen</source>
   <translation>Imagen hiperespectral que afinar</translation>
  </message>
  <message>
   <source>If empty, 7 to 15, by the image's size.</source>
   <translation>Si se deja vacío, de 7 a 15, según el tamaño de la imagen.</translation>
  </message>
  <message>
   <source>If empty, the only one with numbers. It is compared with the band of its name, or else the first.</source>
   <translation>Si se deja vacío, el único con números. Se compara con la banda del mismo nombre o, si no, con la primera.</translation>
  </message>
  <message>
   <source>If given, only the ground that it covers is classified, as in mmt:fuse.</source>
   <translation>Si se indica, solo se clasifica el terreno que cubre, como en mmt:fuse.</translation>
  </message>
  <message>
   <source>If off, in the coarse image's unit, which for a download is kelvin.</source>
   <translation>Si se desactiva, en la unidad de la imagen gruesa, que para una descarga es el kelvin.</translation>
  </message>
  <message>
   <source>Image</source>
   <translation>Imagen</translation>
  </message>
  <message>
   <source>Import a satellite product</source>
   <translation>Importar un producto de satélite</translation>
  </message>
  <message>
   <source>In a folder that holds the inputs:</source>
   <translation>En una carpeta que contenga las entradas:</translation>
  </message>
  <message>
   <source>In kelvin, from the reference band.</source>
   <translation>En kelvin, a partir de la banda de referencia.</translation>
  </message>
  <message>
   <source>In physical units.</source>
   <translation>En unidades físicas.</translation>
  </message>
  <message>
   <source>In place of a second product: one multiband layer, or several band files.</source>
   <translation>En lugar de un segundo producto: una capa multibanda o varios archivos de banda.</translation>
  </message>
  <message>
   <source>Index</source>
   <translation>Índice</translation>
  </message>
  <message>
   <source>Inputs</source>
   <translation>Entradas</translation>
  </message>
  <message>
   <source>Install version {version} on every worker.</source>
   <translation>Instale la versión {version} en todos los trabajadores.</translation>
  </message>
  <message>
   <source>Its RMSE</source>
   <translation>Su RMSE</translation>
  </message>
  <message>
   <source>Its alpha</source>
   <translation>Su alfa</translation>
  </message>
  <message>
   <source>Its bands are found by wavelength or name. none takes a band as it is.</source>
   <translation>Sus bandas se buscan por longitud de onda o por nombre. none toma una banda tal cual.</translation>
  </message>
  <message>
   <source>Its files are read from {host}.</source>
   <translation>Sus archivos se leen de {host}.</translation>
  </message>
  <message>
   <source>Its number of classes</source>
   <translation>Su número de clases</translation>
  </message>
  <message>
   <source>Its number. If empty, it is found by its wavelength or name.</source>
   <translation>Su número. Si se deja vacío, se busca por su longitud de onda o su nombre.</translation>
  </message>
  <message>
   <source>Its wavelength does not fit that.</source>
   <translation>Su longitud de onda no corresponde.</translation>
  </message>
  <message>
   <source>Its window size</source>
   <translation>Su tamaño de ventana</translation>
  </message>
  <message>
   <source>Keep standard errors with the signals</source>
   <translation>Guardar los errores típicos con las señales</translation>
  </message>
  <message>
   <source>Keep the coarse image's spectra</source>
   <translation>Conservar los espectros de la imagen gruesa</translation>
  </message>
  <message>
   <source>Keep the fine image's values</source>
   <translation>Conservar los valores de la imagen fina</translation>
  </message>
  <message>
   <source>Landsat 7-9 Level 1, at 15 m. Fuse it as the CI with the 30 m bands as the MI.</source>
   <translation>Landsat 7-9 de nivel 1, a 15 m. Fusiónela como CI con las bandas de 30 m como MI.</translation>
  </message>
  <message>
   <source>Landsat's 30 m, Sentinel-2's 10 m or ASTER's 15 m bands, or MODIS's reflectance.</source>
   <translation>Las bandas de 30 m de Landsat, de 10 m de Sentinel-2 o de 15 m de ASTER, o la reflectancia de MODIS.</translation>
  </message>
  <message>
   <source>Largest shift, in coarse pixels</source>
   <translation>Desplazamiento máximo, en píxeles gruesos</translation>
  </message>
  <message>
   <source>Last day</source>
   <translation>Último día</translation>
  </message>
  <message>
   <source>Layers that are not files, and settings made on a layer in QGIS, must be saved to a file first.</source>
   <translation>Las capas que no son archivos, y los ajustes hechos a una capa en QGIS, deben guardarse antes en un archivo.</translation>
  </message>
  <message>
   <source>Layers, downloads or folders</source>
   <translation>Capas, descargas o carpetas</translation>
  </message>
  <message>
   <source>Least clear share</source>
   <translation>Proporción despejada mínima</translation>
  </message>
  <message>
   <source>Least fraction to keep unmasked</source>
   <translation>Fracción mínima para no enmascarar</translation>
  </message>
  <message>
   <source>Leave covered fine bands out of the hybrid</source>
   <translation>Excluir de la híbrida las bandas finas cubiertas</translation>
  </message>
  <message>
   <source>Left out</source>
   <translation>Excluida</translation>
  </message>
  <message>
   <source>Left: {before}. Right: {after}. Shown: {bands}.</source>
   <translation>Izquierda: {before}. Derecha: {after}. Se muestra: {bands}.</translation>
  </message>
  <message>
   <source>Level {number} of {count}: “{layer}”.</source>
   <translation>Nivel {number} de {count}: «{layer}».</translation>
  </message>
  <message>
   <source>Likewise, of HLS, Landsat or Sentinel-2. Sensors and tiles may be mixed. If empty, they are looked for among the others, or else each download is sharpened with its own bands.</source>
   <translation>Igualmente, de HLS, Landsat o Sentinel-2. Se pueden mezclar sensores y teselas. Si se deja vacío, se buscan entre las otras descargas; si no las hay, cada descarga se afina con sus propias bandas.</translation>
  </message>
  <message>
   <source>Line up a coarse image with a fine one (co-register)</source>
   <translation>Alinear una imagen gruesa con una fina (corregistro)</translation>
  </message>
  <message>
   <source>Lines the coarse image up with the fine one by template matching, also between unlike bands such as thermal and reflective. It refuses if the matches are too poor.</source>
   <translation>Alinea la imagen gruesa con la fina por correspondencia de plantillas, también entre bandas distintas, como térmicas y reflectivas. Se niega si las correspondencias son demasiado pobres.</translation>
  </message>
  <message>
   <source>Lists what each band is taken to be, when, in what units, masked by what, and why. Correct the table, and give it to any algorithm in place of the files.</source>
   <translation>Enumera qué se entiende que es cada banda, de cuándo, en qué unidades, con qué máscara y por qué. Corrija la tabla y désela a cualquier algoritmo en lugar de los archivos.</translation>
  </message>
  <message>
   <source>Load the sample scene</source>
   <translation>Cargar la escena de ejemplo</translation>
  </message>
  <message>
   <source>Longest gap, in days</source>
   <translation>Hueco más largo, en días</translation>
  </message>
  <message>
   <source>Low-resolution bands</source>
   <translation>Bandas de baja resolución</translation>
  </message>
  <message>
   <source>Low-resolution image to sharpen</source>
   <translation>Imagen de baja resolución que afinar</translation>
  </message>
  <message>
   <source>Low-resolution images of the dates to predict</source>
   <translation>Imágenes de baja resolución de las fechas que predecir</translation>
  </message>
  <message>
   <source>Low-resolution images to sharpen</source>
   <translation>Imágenes de baja resolución que afinar</translation>
  </message>
  <message>
   <source>Lower bound</source>
   <translation>Límite inferior</translation>
  </message>
  <message>
   <source>MI_RESOLUTION is {resolution:g} m, but the pixels of “{layer}” are already {stated:.4g} m. Enter the sensor's pixel size in metres, or leave it empty.</source>
   <translation>MI_RESOLUTION es {resolution:g} m, pero los píxeles de «{layer}» ya miden {stated:.4g} m. Introduzca el tamaño de píxel del sensor en metros, o déjelo vacío.</translation>
  </message>
  <message>
   <source>MODIS or VIIRS temperature at night</source>
   <translation>Temperatura nocturna de MODIS o VIIRS</translation>
  </message>
  <message>
   <source>Makes a fine image for every coarse date, from the fine dates that explain it best. Finished dates are kept, so an interrupted run carries on where it stopped.</source>
   <translation>Crea una imagen fina para cada fecha gruesa, a partir de las fechas finas que mejor la explican. Las fechas terminadas se conservan, así que una ejecución interrumpida sigue donde se detuvo.</translation>
  </message>
  <message>
   <source>Making {count} dates needs up to {size:,.0f} MB more, and roughly {minutes:.0f} min.</source>
   <translation>Crear {count} fechas necesita hasta {size:,.0f} MB más y unos {minutes:.0f} min.</translation>
  </message>
  <message>
   <source>Map each material's share (fractions)</source>
   <translation>Cartografiar la parte de cada material (fracciones)</translation>
  </message>
  <message>
   <source>Maps how much of each endmember every pixel holds. Fractions are never negative, and sum to 1.</source>
   <translation>Cartografía cuánto contiene cada píxel de cada miembro puro. Las fracciones nunca son negativas y suman 1.</translation>
  </message>
  <message>
   <source>Mask</source>
   <translation>Máscara</translation>
  </message>
  <message>
   <source>Mask clouds and their shadows</source>
   <translation>Enmascarar las nubes y sus sombras</translation>
  </message>
  <message>
   <source>Masked</source>
   <translation>Enmascarado</translation>
  </message>
  <message>
   <source>Material to keep unmasked</source>
   <translation>Material que no se enmascara</translation>
  </message>
  <message>
   <source>Matrix products use numpy, which may be slow: scipy's BLAS cannot be reached.</source>
   <translation>Los productos de matrices usan numpy, que puede ser lento: no se alcanza el BLAS de scipy.</translation>
  </message>
  <message>
   <source>Matrix products use scipy's BLAS.</source>
   <translation>Los productos de matrices usan el BLAS de scipy.</translation>
  </message>
  <message>
   <source>Mean RMSE</source>
   <translation>RMSE medio</translation>
  </message>
  <message>
   <source>Mean normalised cross-correlation</source>
   <translation>Correlación cruzada normalizada media</translation>
  </message>
  <message>
   <source>Mean relative error, in percent</source>
   <translation>Error relativo medio, en porcentaje</translation>
  </message>
  <message>
   <source>Measure a coarse sensor's blur (PSF)</source>
   <translation>Medir el desenfoque de un sensor grueso (PSF)</translation>
  </message>
  <message>
   <source>Measured</source>
   <translation>Medido</translation>
  </message>
  <message>
   <source>Measures a fused image against a reference. Without one, it checks that the result agrees with the coarse image, and with the fine one where their bands overlap.</source>
   <translation>Mide una imagen fusionada frente a una referencia. Sin ella, comprueba que el resultado concuerda con la imagen gruesa, y con la fina donde sus bandas se solapan.</translation>
  </message>
  <message>
   <source>Memory budget, in MB</source>
   <translation>Presupuesto de memoria, en MB</translation>
  </message>
  <message>
   <source>Method</source>
   <translation>Método</translation>
  </message>
  <message>
   <source>Methods</source>
   <translation>Métodos</translation>
  </message>
  <message>
   <source>Mezned: classes, never below zero</source>
   <translation>Mezned: clases, nunca bajo cero</translation>
  </message>
  <message>
   <source>Mixing</source>
   <translation>Mezcla</translation>
  </message>
  <message>
   <source>Model</source>
   <translation>Modelo</translation>
  </message>
  <message>
   <source>Much of “{layer}” is negative, which CNMF cannot model. Use mmt:fuse instead.</source>
   <translation>Gran parte de «{layer}» es negativa, lo que CNMF no puede modelar. Use mmt:fuse.</translation>
  </message>
  <message>
   <source>Multispectral image, which supplies the detail</source>
   <translation>Imagen multiespectral, que aporta el detalle</translation>
  </message>
  <message>
   <source>Name</source>
   <translation>Nombre</translation>
  </message>
  <message>
   <source>Name and metadata disagree on the date of {count} layers. “{layer}” is dated {date:%Y-%m-%d}, not {other}. If that is wrong, give {option}.</source>
   <translation>El nombre y los metadatos discrepan en la fecha de {count} capas. «{layer}» se fecha el {date:%Y-%m-%d}, no el {other}. Si es un error, indique {option}.</translation>
  </message>
  <message>
   <source>Name of each field</source>
   <translation>Nombre de cada parcela</translation>
  </message>
  <message>
   <source>Name of each zone</source>
   <translation>Nombre de cada zona</translation>
  </message>
  <message>
   <source>Near-infrared band</source>
   <translation>Banda infrarroja cercana</translation>
  </message>
  <message>
   <source>Nearest fine image</source>
   <translation>Imagen fina más próxima</translation>
  </message>
  <message>
   <source>Neither image is georeferenced. They are taken to show the same ground.</source>
   <translation>Ninguna imagen está georreferenciada. Se supone que muestran el mismo terreno.</translation>
  </message>
  <message>
   <source>No band of “{ci}” overlaps those of “{mi}”. Use mmt:fuse, which needs no overlap.</source>
   <translation>Ninguna banda de «{ci}» se solapa con las de «{mi}». Use mmt:fuse, que no necesita solapamiento.</translation>
  </message>
  <message>
   <source>No band of “{layer}” is known to overlap the result's, so it is not compared.</source>
   <translation>No consta que ninguna banda de «{layer}» se solape con las del resultado, así que no se compara.</translation>
  </message>
  <message>
   <source>No date</source>
   <translation>Sin fecha</translation>
  </message>
  <message>
   <source>No fine band covers {count} of the coarse bands. {fate}</source>
   <translation>Ninguna banda fina cubre {count} de las bandas gruesas. {fate}</translation>
  </message>
  <message>
   <source>No pixel of {band} is under 0.1 in {product}, so it may still hold the 1000 that ESA adds since 2022. If so, export it from a harmonised collection.</source>
   <translation>Ningún píxel de {band} baja de 0,1 en {product}, así que puede conservar los 1000 que la ESA suma desde 2022. Si es así, expórtelo de una colección armonizada.</translation>
  </message>
  <message>
   <source>No pixel of “{layer}” is left to validate on. Use a larger area, or raise HOLDOUT.</source>
   <translation>No queda ningún píxel de «{layer}» para validar. Use un área mayor o aumente HOLDOUT.</translation>
  </message>
  <message>
   <source>Noise</source>
   <translation>Ruido</translation>
  </message>
  <message>
   <source>Noise of the coarse image</source>
   <translation>Ruido de la imagen gruesa</translation>
  </message>
  <message>
   <source>Nominal cost</source>
   <translation>Coste nominal</translation>
  </message>
  <message>
   <source>Not every date has these bands, so they are left out: {names}.</source>
   <translation>No todas las fechas tienen estas bandas, así que se omiten: {names}.</translation>
  </message>
  <message>
   <source>Nothing is interpolated between a pixel's dates that lie further apart.</source>
   <translation>No se interpola nada entre las fechas de un píxel que estén más separadas.</translation>
  </message>
  <message>
   <source>Now choose Raster &gt; MMT Fusion &gt; Sharpen a coarse image, and press Run.</source>
   <translation>Ahora elija Ráster &gt; MMT Fusion &gt; Afinar una imagen gruesa, y pulse Ejecutar.</translation>
  </message>
  <message>
   <source>Number of classes</source>
   <translation>Número de clases</translation>
  </message>
  <message>
   <source>Number of dates</source>
   <translation>Número de fechas</translation>
  </message>
  <message>
   <source>Number of endmembers</source>
   <translation>Número de miembros puros</translation>
  </message>
  <message>
   <source>Number of tie points</source>
   <translation>Número de puntos de enlace</translation>
  </message>
  <message>
   <source>Number type</source>
   <translation>Tipo de número</translation>
  </message>
  <message>
   <source>Of each pixel's daily values, interpolated between its dates. Days are days of the year. anomaly is the mean, less that of the whole area.</source>
   <translation>De los valores diarios de cada píxel, interpolados entre sus fechas. Los días son días del año. anomaly es la media, menos la de toda el área.</translation>
  </message>
  <message>
   <source>Of the coarse pixels, in small blocks all over the image.</source>
   <translation>De los píxeles gruesos, en pequeños bloques por toda la imagen.</translation>
  </message>
  <message>
   <source>Of the mean or sum of a band, from a season's folder that has standard errors.</source>
   <translation>De la media o la suma de una banda, desde la carpeta de una temporada con errores estándar.</translation>
  </message>
  <message>
   <source>Of the table's bands, one input takes these: {names}.</source>
   <translation>De las bandas de la tabla, una entrada toma estas: {names}.</translation>
  </message>
  <message>
   <source>Offset</source>
   <translation>Término independiente</translation>
  </message>
  <message>
   <source>On one colour scale. Shown: {bands}.</source>
   <translation>En una misma escala de color. Se muestra: {bands}.</translation>
  </message>
  <message>
   <source>On {count} held-out pixels: RMSE {rmse:.4g}, relative error {relative:.2f} %, NCC {ncc:.4f}.</source>
   <translation>En {count} píxeles reservados: RMSE {rmse:.4g}, error relativo {relative:.2f} %, NCC {ncc:.4f}.</translation>
  </message>
  <message>
   <source>One HTML file with a verdict, pictures, the settings and what to cite.</source>
   <translation>Un archivo HTML con un veredicto, imágenes, los ajustes y qué citar.</translation>
  </message>
  <message>
   <source>One HTML file: a calendar, a film strip, curves, and a test on the fine dates.</source>
   <translation>Un archivo HTML: un calendario, una tira de imágenes, curvas y una prueba con las fechas finas.</translation>
  </message>
  <message>
   <source>One band a class on the coarse grid, and one such set for each PSF width.</source>
   <translation>Una banda por clase en la malla gruesa, y un juego así por cada anchura de PSF.</translation>
  </message>
  <message>
   <source>One band for each class and coarse band, then what stage 4 needs.</source>
   <translation>Una banda por cada clase y banda gruesa, y después lo que necesita la etapa 4.</translation>
  </message>
  <message>
   <source>One band for each class and coarse band. Not for features, nor for the median method.</source>
   <translation>Una banda por cada clase y banda gruesa. No vale para features ni para el método median.</translation>
  </message>
  <message>
   <source>One band for each of the image's.</source>
   <translation>Una banda por cada una de la imagen.</translation>
  </message>
  <message>
   <source>One for each band, in µm or nm. If empty, from the bands' metadata.</source>
   <translation>Una por banda, en µm o nm. Si se deja vacío, de los metadatos de las bandas.</translation>
  </message>
  <message>
   <source>One for each layer or each band, such as 2020-03-08,2020-04-02T13:30. If empty, from a time axis, metadata or names.</source>
   <translation>Una por capa o por banda, como 2020-03-08,2020-04-02T13:30. Si se deja vacío, de un eje de tiempo, los metadatos o los nombres.</translation>
  </message>
  <message>
   <source>One multiband layer, or several band files.</source>
   <translation>Una capa multibanda, o varios archivos de banda.</translation>
  </message>
  <message>
   <source>One multiband layer.</source>
   <translation>Una capa multibanda.</translation>
  </message>
  <message>
   <source>One value, or several to try, separated by commas.</source>
   <translation>Un valor, o varios que probar, separados por comas.</translation>
  </message>
  <message>
   <source>Only list what is there</source>
   <translation>Solo listar lo que hay</translation>
  </message>
  <message>
   <source>Only one of “{0}” and “{1}” has x and y coordinates. Give them to both, or pass plain arrays (.values).</source>
   <translation>Solo uno de «{0}» y «{1}» tiene coordenadas x e y. Déselas a ambos o pase matrices simples (.values).</translation>
  </message>
  <message>
   <source>Only whole pixels are kept.</source>
   <translation>Solo se conservan píxeles enteros.</translation>
  </message>
  <message>
   <source>Only {columns} x {rows} pixels of “{mi}” lie over “{ci}”: too few to unmix. Use a larger area, at least {least} coarse pixels a side and better 20.</source>
   <translation>Solo {columns} x {rows} píxeles de «{mi}» caen sobre «{ci}»: son muy pocos para desmezclar. Use un área mayor, de al menos {least} píxeles gruesos de lado, y mejor 20.</translation>
  </message>
  <message>
   <source>Only {share:.0%} of “{path}” has data. Check the inputs' overlap, their no-data values and the cloud mask.</source>
   <translation>Solo el {share:.0%} de «{path}» tiene datos. Revise el solape de las entradas, sus valores sin datos y la máscara de nubes.</translation>
  </message>
  <message>
   <source>Or layers, as the fine image</source>
   <translation>O capas, como imagen fina</translation>
  </message>
  <message>
   <source>Output</source>
   <translation>Salida</translation>
  </message>
  <message>
   <source>Output folder</source>
   <translation>Carpeta de salida</translation>
  </message>
  <message>
   <source>Over cubic resampling, the gain is probably {low} to {high} %.</source>
   <translation>Frente al remuestreo cúbico, la mejora es probablemente del {low} al {high} %.</translation>
  </message>
  <message>
   <source>Overrides the memory budget. The result does not depend on it.</source>
   <translation>Prevalece sobre el presupuesto de memoria. El resultado no depende de ello.</translation>
  </message>
  <message>
   <source>PSF width: {width:g} coarse pixels (2 sigma).</source>
   <translation>Anchura de la PSF: {width:g} píxeles gruesos (2 sigma).</translation>
  </message>
  <message>
   <source>PSF_WIDTH is {stated:.2f}, but the pair shows a width of {fitted:.2f}. Check it, or leave it empty.</source>
   <translation>PSF_WIDTH es {stated:.2f}, pero el par muestra una anchura de {fitted:.2f}. Revíselo o déjelo vacío.</translation>
  </message>
  <message>
   <source>PSF_WIDTH is {stated:.2f}, but the pair shows a width of {fitted:.2f}. That is used instead, since undoing more blur than there is would add false detail.</source>
   <translation>PSF_WIDTH es {stated:.2f}, pero el par muestra una anchura de {fitted:.2f}. Se usa esta, pues deshacer más desenfoque del que hay añadiría detalle falso.</translation>
  </message>
  <message>
   <source>Panchromatic band</source>
   <translation>Banda pancromática</translation>
  </message>
  <message>
   <source>Period</source>
   <translation>Periodo</translation>
  </message>
  <message>
   <source>Periods</source>
   <translation>Periodos</translation>
  </message>
  <message>
   <source>Pixel</source>
   <translation>Píxel</translation>
  </message>
  <message>
   <source>Pixels of {band}; the line is equality.</source>
   <translation>Píxeles de {band}; la línea marca la igualdad.</translation>
  </message>
  <message>
   <source>Pixels of “{layer}” with an impossible value, such as {value:g}: {count}. They are treated as no-data. If they are real, turn DETECT_FILL off.</source>
   <translation>Píxeles de «{layer}» con un valor imposible, como {value:g}: {count}. Se tratan como sin datos. Si son reales, desactive DETECT_FILL.</translation>
  </message>
  <message>
   <source>Pixels with less of the material are masked.</source>
   <translation>Se enmascaran los píxeles con menos material.</translation>
  </message>
  <message>
   <source>Places to leave out of both images: polygons, a quality layer, or a raster that is not 0 there.</source>
   <translation>Lugares que se omiten en ambas imágenes: polígonos, una capa de calidad o un ráster que no es 0 allí.</translation>
  </message>
  <message>
   <source>Places to leave out: polygons, or a raster that is not 0 there.</source>
   <translation>Lugares que excluir: polígonos, o un ráster distinto de 0 en ellos.</translation>
  </message>
  <message>
   <source>Plot</source>
   <translation>Gráfico</translation>
  </message>
  <message>
   <source>Point spread function (PSF)</source>
   <translation>Función de dispersión de punto (PSF)</translation>
  </message>
  <message>
   <source>Points, or a CSV with lon and lat (or x and y in the fine image's CRS). They are not used to sharpen: the log and the report give the bias and RMSE at them, before and after. For a series, each needs a date.</source>
   <translation>Puntos, o un CSV con lon y lat (o x e y en el SRC de la imagen fina). No se usan para afinar: el registro y el informe dan el sesgo y el RMSE en ellos, antes y después. En una serie, cada uno necesita una fecha.</translation>
  </message>
  <message>
   <source>Polygons to clip to</source>
   <translation>Polígonos de recorte</translation>
  </message>
  <message>
   <source>Polygons, each of which gets its mean value for each period.</source>
   <translation>Polígonos, cada uno de los cuales recibe su valor medio de cada periodo.</translation>
  </message>
  <message>
   <source>Polygons. fields.csv gets each one's mean, standard error and clear share by date.</source>
   <translation>Polígonos. fields.csv recibe la media, el error típico y la parte despejada de cada uno, por fecha.</translation>
  </message>
  <message>
   <source>Predict a sharp image for every date (time series)</source>
   <translation>Predecir una imagen nítida para cada fecha (serie temporal)</translation>
  </message>
  <message>
   <source>Predicted</source>
   <translation>Predicción</translation>
  </message>
  <message>
   <source>Predicts what either image does not show. The standard error grows there, and a layer says where each pixel came from.</source>
   <translation>Predice lo que no muestra alguna de las imágenes. Allí crece el error típico, y una capa indica de dónde viene cada píxel.</translation>
  </message>
  <message>
   <source>Preparation</source>
   <translation>Preparación</translation>
  </message>
  <message>
   <source>Product</source>
   <translation>Producto</translation>
  </message>
  <message>
   <source>Published methods</source>
   <translation>Métodos publicados</translation>
  </message>
  <message>
   <source>QGIS cannot give the log-in “{id}” for “{layer}”. Check it under Settings &gt; Options &gt; Authentication, and enter the master password.</source>
   <translation>QGIS no puede dar las credenciales «{id}» para «{layer}». Revíselas en Configuración &gt; Opciones &gt; Autenticación e introduzca la contraseña maestra.</translation>
  </message>
  <message>
   <source>Quality</source>
   <translation>Calidad</translation>
  </message>
  <message>
   <source>Quality index Q</source>
   <translation>Índice de calidad Q</translation>
  </message>
  <message>
   <source>Quantity</source>
   <translation>Magnitud</translation>
  </message>
  <message>
   <source>RMS residual, in coarse pixels</source>
   <translation>Residuo cuadrático medio, en píxeles gruesos</translation>
  </message>
  <message>
   <source>RMSE against the coarse image</source>
   <translation>RMSE frente a la imagen gruesa</translation>
  </message>
  <message>
   <source>RMSE against the fine image</source>
   <translation>RMSE frente a la imagen fina</translation>
  </message>
  <message>
   <source>RMSE at the points, after</source>
   <translation>RMSE en los puntos, después</translation>
  </message>
  <message>
   <source>RMSE at the points, before</source>
   <translation>RMSE en los puntos, antes</translation>
  </message>
  <message>
   <source>RMSE of cubic resampling</source>
   <translation>RMSE del remuestreo cúbico</translation>
  </message>
  <message>
   <source>RMSE on fine dates that were left out</source>
   <translation>RMSE en las fechas finas excluidas</translation>
  </message>
  <message>
   <source>Random seed</source>
   <translation>Semilla aleatoria</translation>
  </message>
  <message>
   <source>Ranking</source>
   <translation>Clasificación</translation>
  </message>
  <message>
   <source>Ratio of pixel sizes</source>
   <translation>Razón entre tamaños de píxel</translation>
  </message>
  <message>
   <source>Read a local STAC item's remote files</source>
   <translation>Leer los archivos remotos de un ítem STAC local</translation>
  </message>
  <message>
   <source>Real numbers (float32)</source>
   <translation>Números reales (float32)</translation>
  </message>
  <message>
   <source>Recommended: tunes itself to the scene</source>
   <translation>Recomendado: se ajusta solo a la escena</translation>
  </message>
  <message>
   <source>Red band</source>
   <translation>Banda roja</translation>
  </message>
  <message>
   <source>Reference</source>
   <translation>Referencia</translation>
  </message>
  <message>
   <source>Reference band</source>
   <translation>Banda de referencia</translation>
  </message>
  <message>
   <source>Regularisation (alpha)</source>
   <translation>Regularización (alfa)</translation>
  </message>
  <message>
   <source>Relate two sensors' bands (spectral response)</source>
   <translation>Relacionar las bandas de dos sensores (respuesta espectral)</translation>
  </message>
  <message>
   <source>Remove isolated pixels</source>
   <translation>Eliminar píxeles aislados</translation>
  </message>
  <message>
   <source>Report</source>
   <translation>Informe</translation>
  </message>
  <message>
   <source>Resampled to the main grid, of {size:.4g} m: {names}. GRID chooses another.</source>
   <translation>Remuestreadas a la malla principal, de {size:.4g} m: {names}. GRID permite elegir otra.</translation>
  </message>
  <message>
   <source>Response matrix</source>
   <translation>Matriz de respuesta</translation>
  </message>
  <message>
   <source>Result</source>
   <translation>Resultado</translation>
  </message>
  <message>
   <source>Result, made coarse again</source>
   <translation>Resultado, degradado de nuevo</translation>
  </message>
  <message>
   <source>Reuse a classifier saved from a scene with the same bands and units, and fit none.</source>
   <translation>Reutiliza un clasificador guardado de una escena con las mismas bandas y unidades, sin ajustar otro.</translation>
  </message>
  <message>
   <source>Root-mean-square error</source>
   <translation>Raíz del error cuadrático medio</translation>
  </message>
  <message>
   <source>Roughly what the tiles in work may take together. It sets the tile size.</source>
   <translation>Lo que pueden ocupar en conjunto, aproximadamente, las teselas en curso. Fija el tamaño de tesela.</translation>
  </message>
  <message>
   <source>Rows left out</source>
   <translation>Filas omitidas</translation>
  </message>
  <message>
   <source>SUN needs a DEM; give one, or leave SUN empty</source>
   <translation>SUN necesita un MDE; indique uno o deje SUN vacío</translation>
  </message>
  <message>
   <source>Sample (coarse)</source>
   <translation>Ejemplo (gruesa)</translation>
  </message>
  <message>
   <source>Sample (fine)</source>
   <translation>Ejemplo (fina)</translation>
  </message>
  <message>
   <source>Saved classifier</source>
   <translation>Clasificador guardado</translation>
  </message>
  <message>
   <source>Saved fit</source>
   <translation>Ajuste guardado</translation>
  </message>
  <message>
   <source>Scene table</source>
   <translation>Tabla de escenas</translation>
  </message>
  <message>
   <source>Scene tables</source>
   <translation>Tablas de escenas</translation>
  </message>
  <message>
   <source>Scenes found</source>
   <translation>Escenas encontradas</translation>
  </message>
  <message>
   <source>Score a result against a reference</source>
   <translation>Evaluar un resultado frente a una referencia</translation>
  </message>
  <message>
   <source>Second product, as the fine image</source>
   <translation>Segundo producto, como imagen fina</translation>
  </message>
  <message>
   <source>See and correct what the inputs are taken to be (inspect)</source>
   <translation>Ver y corregir cómo se interpretan las entradas (inspect)</translation>
  </message>
  <message>
   <source>See and correct what the inputs are…</source>
   <translation>Ver y corregir qué son las entradas…</translation>
  </message>
  <message>
   <source>See their logs, and lower MEMORY if they ran out of it.</source>
   <translation>Consulte sus registros y reduzca MEMORY si se quedaron sin memoria.</translation>
  </message>
  <message>
   <source>Sensitivity</source>
   <translation>Sensibilidad</translation>
  </message>
  <message>
   <source>Sensor</source>
   <translation>Sensor</translation>
  </message>
  <message>
   <source>Sentinel-2's atmospheric bands.</source>
   <translation>Las bandas atmosféricas de Sentinel-2.</translation>
  </message>
  <message>
   <source>Separate emissivity from temperature</source>
   <translation>Separar la emisividad de la temperatura</translation>
  </message>
  <message>
   <source>Separates emissivity from temperature in two or more thermal bands, by the reference-channel method. The image should be corrected for the atmosphere.</source>
   <translation>Separa la emisividad de la temperatura en dos o más bandas térmicas, por el método del canal de referencia. La imagen debe estar corregida atmosféricamente.</translation>
  </message>
  <message>
   <source>Series</source>
   <translation>Serie</translation>
  </message>
  <message>
   <source>Set POINTS_FIELD to the field of “{layer}” that was measured. Those with numbers: {names}.</source>
   <translation>Indique en POINTS_FIELD el campo medido de «{layer}». Los que tienen números: {names}.</translation>
  </message>
  <message>
   <source>Setting</source>
   <translation>Ajuste</translation>
  </message>
  <message>
   <source>Shape of the PSF</source>
   <translation>Forma de la PSF</translation>
  </message>
  <message>
   <source>Share kept for validation</source>
   <translation>Proporción reservada para validar</translation>
  </message>
  <message>
   <source>Share of the amplitude</source>
   <translation>Fracción de la amplitud</translation>
  </message>
  <message>
   <source>Shares of each band's standard deviation to try, such as 0.1,0.2.</source>
   <translation>Proporciones de la desviación típica de cada banda que probar, como 0.1,0.2.</translation>
  </message>
  <message>
   <source>Shares of the true width to try, such as -0.2,0.2.</source>
   <translation>Proporciones de la anchura real que probar, como -0.2,0.2.</translation>
  </message>
  <message>
   <source>Sharpen a coarse image with a fine one (fuse)</source>
   <translation>Afinar una imagen gruesa con una fina (fusión)</translation>
  </message>
  <message>
   <source>Sharpen a coarse image with a fine one…</source>
   <translation>Afinar una imagen gruesa con una fina…</translation>
  </message>
  <message>
   <source>Sharpen a downloaded product</source>
   <translation>Afinar un producto descargado</translation>
  </message>
  <message>
   <source>Sharpen a downloaded product…</source>
   <translation>Afinar un producto descargado…</translation>
  </message>
  <message>
   <source>Sharpen a hyperspectral image with a multispectral one</source>
   <translation>Afinar una imagen hiperespectral con una multiespectral</translation>
  </message>
  <message>
   <source>Sharpen a season of downloads</source>
   <translation>Afinar una temporada de descargas</translation>
  </message>
  <message>
   <source>Sharpen a season of downloads…</source>
   <translation>Afinar una temporada de descargas…</translation>
  </message>
  <message>
   <source>Sharpen a time series of layers…</source>
   <translation>Afinar una serie temporal de capas…</translation>
  </message>
  <message>
   <source>Sharpen several resolutions in turn (cascade)</source>
   <translation>Afinar varias resoluciones por turnos (cascada)</translation>
  </message>
  <message>
   <source>Sharpened</source>
   <translation>Afinada</translation>
  </message>
  <message>
   <source>Sharpened image</source>
   <translation>Imagen afinada</translation>
  </message>
  <message>
   <source>Sharpened series, {folder}</source>
   <translation>Serie afinada, {folder}</translation>
  </message>
  <message>
   <source>Sharpening does not help here</source>
   <translation>Afinar no ayuda aquí</translation>
  </message>
  <message>
   <source>Sharpening does not help here.</source>
   <translation>Aquí afinar no ayuda.</translation>
  </message>
  <message>
   <source>Sharpening does not help here: the fine image adds next to nothing.</source>
   <translation>El afinado no ayuda aquí: la imagen fina no aporta casi nada.</translation>
  </message>
  <message>
   <source>Sharpening does not help here: with this method and these settings, a plain interpolation is probably closer to the truth.</source>
   <translation>Afinar no ayuda aquí: con este método y estos ajustes, una interpolación simple está probablemente más cerca de la realidad.</translation>
  </message>
  <message>
   <source>Sharpening helps here</source>
   <translation>Afinar ayuda aquí</translation>
  </message>
  <message>
   <source>Sharpening helps here: its error is probably {low} to {high} % below that of the best plain interpolation.</source>
   <translation>Afinar ayuda aquí: su error es probablemente entre un {low} y un {high} % menor que el de la mejor interpolación simple.</translation>
  </message>
  <message>
   <source>Sharpens a coarse image, such as a thermal or hyperspectral one, with a fine image of the same place. Pick the two and run: alignment, no-data and the sensor's blur are worked out from the images, and the log says what was found.</source>
   <translation>Afina una imagen gruesa, por ejemplo térmica o hiperespectral, con una imagen fina del mismo lugar. Elija las dos y ejecute: la alineación, los valores sin datos y el desenfoque del sensor se deducen de las imágenes, y el registro dice qué se encontró.</translation>
  </message>
  <message>
   <source>Sharpens a hyperspectral image with a multispectral one whose bands overlap it, by SFIM, SSCN or CNMF. The PSF and the spectral response are estimated unless they are given.</source>
   <translation>Afina una imagen hiperespectral con una multiespectral cuyas bandas se solapan con ella, por SFIM, SSCN o CNMF. La PSF y la respuesta espectral se estiman salvo que se indiquen.</translation>
  </message>
  <message>
   <source>Sharpens coarse layers of several pixel sizes, finest first. Each result joins the fine image for the next level, as for ASTER's 15, 30 and 90 m or Sentinel-2's 10, 20 and 60 m.</source>
   <translation>Afina capas gruesas de varios tamaños de píxel, empezando por la más fina. Cada resultado se une a la imagen fina para el nivel siguiente, como con los 15, 30 y 90 m de ASTER o los 10, 20 y 60 m de Sentinel-2.</translation>
  </message>
  <message>
   <source>Shift of the coarse image</source>
   <translation>Desplazamiento de la imagen gruesa</translation>
  </message>
  <message>
   <source>Shift to the east, in coarse pixels</source>
   <translation>Desplazamiento al este, en píxeles gruesos</translation>
  </message>
  <message>
   <source>Shift to the north, in coarse pixels</source>
   <translation>Desplazamiento al norte, en píxeles gruesos</translation>
  </message>
  <message>
   <source>Simulate a coarser sensor</source>
   <translation>Simular un sensor más grueso</translation>
  </message>
  <message>
   <source>Simulated a sensor with pixels {ratio:g} times as large, in {count} bands.</source>
   <translation>Se simuló un sensor con píxeles {ratio:g} veces mayores, en {count} bandas.</translation>
  </message>
  <message>
   <source>Simulated image</source>
   <translation>Imagen simulada</translation>
  </message>
  <message>
   <source>Smoothing of the added detail</source>
   <translation>Suavizado del detalle añadido</translation>
  </message>
  <message>
   <source>So few points can mislead.</source>
   <translation>Tan pocos puntos pueden inducir a error.</translation>
  </message>
  <message>
   <source>Solid: fitted. Dashed: nominal. Cost is the mean squared misfit on the coarse grid.</source>
   <translation>Continua: ajustada. Discontinua: nominal. El coste es el desajuste cuadrático medio en la malla gruesa.</translation>
  </message>
  <message>
   <source>Solves for each class's signal in a moving window. The coarse image is read with the settings that the contributions were made with.</source>
   <translation>Resuelve la señal de cada clase en una ventana móvil. La imagen gruesa se lee con los ajustes con que se hicieron las contribuciones.</translation>
  </message>
  <message>
   <source>Some values of “{name}” lie beyond what {kind} can hold, and got the nearest that it can: they are off by up to {error}. Set NUMBER_TYPE to int16 to keep them.</source>
   <translation>Algunos valores de «{name}» no caben en {kind} y recibieron el más próximo que cabe: se desvían hasta {error}. Ponga NUMBER_TYPE en int16 para conservarlos.</translation>
  </message>
  <message>
   <source>Spectra of a dark, a middling and a bright pixel.</source>
   <translation>Espectros de un píxel oscuro, uno intermedio y uno claro.</translation>
  </message>
  <message>
   <source>Spectral analysis</source>
   <translation>Análisis espectral</translation>
  </message>
  <message>
   <source>Spectral angle, in degrees</source>
   <translation>Ángulo espectral, en grados</translation>
  </message>
  <message>
   <source>Spectral library</source>
   <translation>Biblioteca espectral</translation>
  </message>
  <message>
   <source>Spectral response</source>
   <translation>Respuesta espectral</translation>
  </message>
  <message>
   <source>Spectral response of the fine sensor</source>
   <translation>Respuesta espectral del sensor fino</translation>
  </message>
  <message>
   <source>Squares are coarse images: the greener, the clearer and the better explained; orange ones are doubtful, and grey ones too cloudy. Dots are fine images; hollow ones were skipped.</source>
   <translation>Los cuadrados son imágenes gruesas: cuanto más verdes, más despejadas y mejor explicadas; las naranjas son dudosas, y las grises demasiado nubladas. Los puntos son imágenes finas; las huecas se omitieron.</translation>
  </message>
  <message>
   <source>Stage 1: divide the fine image into classes</source>
   <translation>Etapa 1: dividir la imagen fina en clases</translation>
  </message>
  <message>
   <source>Stage 2: find each class's share of each coarse pixel</source>
   <translation>Etapa 2: hallar la parte de cada clase en cada píxel grueso</translation>
  </message>
  <message>
   <source>Stage 3: find each class's coarse values (unmix)</source>
   <translation>Etapa 3: hallar los valores gruesos de cada clase (desmezcla)</translation>
  </message>
  <message>
   <source>Stage 4: build the sharpened image</source>
   <translation>Etapa 4: construir la imagen afinada</translation>
  </message>
  <message>
   <source>Stages</source>
   <translation>Etapas</translation>
  </message>
  <message>
   <source>Standard error</source>
   <translation>Error típico</translation>
  </message>
  <message>
   <source>Standard error of {band}: how far each pixel may be off.</source>
   <translation>Error típico de {band}: cuánto puede desviarse cada píxel.</translation>
  </message>
  <message>
   <source>Standard errors of the class signals</source>
   <translation>Errores típicos de las señales de las clases</translation>
  </message>
  <message>
   <source>Standard errors, sources and summaries are no dates, and are left out: {0}.</source>
   <translation>Los errores estándar, los orígenes y los resúmenes no son fechas, y se omiten: {0}.</translation>
  </message>
  <message>
   <source>Start some with “dask worker”.</source>
   <translation>Inicie alguno con «dask worker».</translation>
  </message>
  <message>
   <source>Statistic</source>
   <translation>Estadístico</translation>
  </message>
  <message>
   <source>Stored as {kind}, in steps of {step}. Rounding costs at most {error}.</source>
   <translation>Guardado como {kind}, en pasos de {step}. El redondeo cuesta como mucho {error}.</translation>
  </message>
  <message>
   <source>Strength of the added detail</source>
   <translation>Intensidad del detalle añadido</translation>
  </message>
  <message>
   <source>Structural similarity</source>
   <translation>Similitud estructural</translation>
  </message>
  <message>
   <source>Such as 2024-04-01. Downloads a little outside the season are still used.</source>
   <translation>Por ejemplo, 2024-04-01. Las descargas algo fuera de la temporada se siguen usando.</translation>
  </message>
  <message>
   <source>Summarise a series (indices, composites, peak dates)</source>
   <translation>Resumir una serie (índices, compuestos, fechas del máximo)</translation>
  </message>
  <message>
   <source>Summary</source>
   <translation>Resumen</translation>
  </message>
  <message>
   <source>Sun for the DEM</source>
   <translation>Sol para el MDE</translation>
  </message>
  <message>
   <source>TASK can also be: {choices}.</source>
   <translation>TASK también puede ser: {choices}.</translation>
  </message>
  <message>
   <source>Table</source>
   <translation>Tabla</translation>
  </message>
  <message>
   <source>Table of the zones</source>
   <translation>Tabla de las zonas</translation>
  </message>
  <message>
   <source>Takes the night's temperature in place of the day's.</source>
   <translation>Toma la temperatura de la noche en lugar de la del día.</translation>
  </message>
  <message>
   <source>Takes them to the image's units: 0.01 for percent, 10000 for scaled reflectance.</source>
   <translation>Los lleva a las unidades de la imagen: 0.01 para porcentajes, 10000 para reflectancia escalada.</translation>
  </message>
  <message>
   <source>Temperature</source>
   <translation>Temperatura</translation>
  </message>
  <message>
   <source>Temperature in degrees Celsius</source>
   <translation>Temperatura en grados Celsius</translation>
  </message>
  <message>
   <source>Temperature in kelvin, Sentinel-2's 20 m bands, or MODIS's reflectance or indices.</source>
   <translation>Temperatura en kelvin, las bandas de 20 m de Sentinel-2, o la reflectancia o los índices de MODIS.</translation>
  </message>
  <message>
   <source>Template size, in coarse pixels</source>
   <translation>Tamaño de plantilla, en píxeles gruesos</translation>
  </message>
  <message>
   <source>Terrain from an elevation model was added to the fine image.</source>
   <translation>A la imagen fina se añadió el terreno de un modelo de elevaciones.</translation>
  </message>
  <message>
   <source>Terrain: height, and sunlight from {0:.1f}° up at an azimuth of {1:.1f}°.</source>
   <translation>Terreno: altura, e insolación desde {0:.1f}° de elevación con un acimut de {1:.1f}°.</translation>
  </message>
  <message>
   <source>Terrain: height, slope and aspect, since the sun is down or its place is unknown.</source>
   <translation>Terreno: altura, pendiente y orientación, porque el sol se ha puesto o no se conoce su posición.</translation>
  </message>
  <message>
   <source>The Dask scheduler at {address} cannot be used: {cause}. {remedy}</source>
   <translation>No se puede usar el planificador de Dask en {address}: {cause}. {remedy}</translation>
  </message>
  <message>
   <source>The PSF is at least {width:g} coarse pixels wide, which is the limit of the search. If the image was enlarged, give its true pixel size as MI_RESOLUTION.</source>
   <translation>La PSF mide al menos {width:g} píxeles gruesos, que es el límite de la búsqueda. Si la imagen se amplió, indique su tamaño de píxel real en MI_RESOLUTION.</translation>
  </message>
  <message>
   <source>The address of a trusted cluster to compute the tiles on. Its workers must see the same files. If empty, this machine's threads.</source>
   <translation>La dirección de un clúster de confianza en el que calcular las teselas. Sus trabajadores deben ver los mismos archivos. Si se deja vacío, los hilos de este equipo.</translation>
  </message>
  <message>
   <source>The alpha that suits these images best is {alpha:g}.</source>
   <translation>El alfa que mejor conviene a estas imágenes es {alpha:g}.</translation>
  </message>
  <message>
   <source>The band whose emissivity is taken as known. If empty, that of the longest wavelength.</source>
   <translation>La banda cuya emisividad se da por conocida. Si se deja vacío, la de mayor longitud de onda.</translation>
  </message>
  <message>
   <source>The bands of these dates match the others better in another order: {dates}. Give every image its bands in the same order, or name them.</source>
   <translation>Las bandas de estas fechas coinciden mejor con las demás en otro orden: {dates}. Dé a cada imagen sus bandas en el mismo orden, o póngales nombre.</translation>
  </message>
  <message>
   <source>The catalogue lists an offset of {offset:g} for {product}, which would make {share:.0%} of {band} negative. It has been taken off already, and is not applied again.</source>
   <translation>El catálogo indica un desplazamiento de {offset:g} para {product}, que haría negativo el {share:.0%} de {band}. Ya se había restado, y no se aplica otra vez.</translation>
  </message>
  <message>
   <source>The cause is the method or its settings: the default ones would help.</source>
   <translation>La causa es el método o sus ajustes: los predeterminados sí ayudarían.</translation>
  </message>
  <message>
   <source>The coarse downloads hold several quantities. Only those in “{unit}” are used.</source>
   <translation>Las descargas gruesas contienen varias magnitudes. Solo se usan las que están en «{unit}».</translation>
  </message>
  <message>
   <source>The coarse image ({coarse}) was sharpened from {large} to {small} with a fine image ({fine}), using MMT Fusion {version}.</source>
   <translation>La imagen gruesa ({coarse}) se afinó de {large} a {small} con una imagen fina ({fine}), usando MMT Fusion {version}.</translation>
  </message>
  <message>
   <source>The coarse image is blurred over {width:.1f} of its pixels, so it was probably enlarged. Give the size that it was measured at as MI_RESOLUTION, such as 100 for Landsat 8's thermal bands.</source>
   <translation>La imagen gruesa está desenfocada sobre {width:.1f} de sus píxeles, así que probablemente se amplió. Dé el tamaño al que se midió como MI_RESOLUTION, por ejemplo 100 para las bandas térmicas de Landsat 8.</translation>
  </message>
  <message>
   <source>The coarse image lies about {distance:.0f} of its pixels out of place. Line it up with mmt:coregister, and sharpen that.</source>
   <translation>La imagen gruesa está desplazada unos {distance:.0f} de sus píxeles. Alinéela con mmt:coregister y afine el resultado.</translation>
  </message>
  <message>
   <source>The coarse image's bands and units on the fine image's grid.</source>
   <translation>Las bandas y unidades de la imagen gruesa en la malla de la fina.</translation>
  </message>
  <message>
   <source>The coarse image, or MI: one multiband layer, or several band files.</source>
   <translation>La imagen gruesa, o MI: una capa multibanda o varios archivos de banda.</translation>
  </message>
  <message>
   <source>The coarse images hold {names}, which is derived from the fine bands too.</source>
   <translation>Las imágenes gruesas contienen {names}, que también se calcula a partir de las bandas finas.</translation>
  </message>
  <message>
   <source>The coarse images of these dates bear little likeness to the fine ones, so they are not used to compare the sensors: {dates}. Look for cloud, a seam or a wide view angle.</source>
   <translation>Las imágenes gruesas de estas fechas se parecen poco a las finas, así que no se usan para comparar los sensores: {dates}. Busque nubes, una costura o un ángulo de visión amplio.</translation>
  </message>
  <message>
   <source>The coarse images vary at random from day to day, so they are smoothed in time, with a sigma of {days:g} days.</source>
   <translation>Las imágenes gruesas varían al azar de un día a otro, así que se suavizan en el tiempo, con una sigma de {days:g} días.</translation>
  </message>
  <message>
   <source>The coarse pixels beside the mask see what it hides through the sensor's blur, so they are left out too.</source>
   <translation>Los píxeles gruesos junto a la máscara ven lo que esta oculta a través del desenfoque del sensor, así que también se dejan fuera.</translation>
  </message>
  <message>
   <source>The coarse sensor's blur, or PSF: {shape}; shift {east:+.2f} east and {north:+.2f} north (in coarse pixels).</source>
   <translation>Desenfoque del sensor grueso, o PSF: {shape}; desplazamiento de {east:+.2f} al este y {north:+.2f} al norte (en píxeles gruesos).</translation>
  </message>
  <message>
   <source>The coarse sensor's point spread function was {how} to be {width:.2f} coarse pixels wide (2 sigma).</source>
   <translation>La función de dispersión del punto del sensor grueso se {how} en {width:.2f} píxeles gruesos de ancho (2 sigma).</translation>
  </message>
  <message>
   <source>The coordinates give the ratio and the offset. Leave both out.</source>
   <translation>Las coordenadas dan la razón y el desfase. Omita ambos.</translation>
  </message>
  <message>
   <source>The dates to sharpen, likewise.</source>
   <translation>Las fechas que afinar, del mismo modo.</translation>
  </message>
  <message>
   <source>The extent lies outside “{layer}” ({place}). Check EXTENT and its CRS.</source>
   <translation>La extensión queda fuera de «{layer}» ({place}). Compruebe EXTENT y su SRC.</translation>
  </message>
  <message>
   <source>The field of the training polygons that names their class.</source>
   <translation>El campo de los polígonos de entrenamiento que indica su clase.</translation>
  </message>
  <message>
   <source>The files of these bands are missing, so they are left out: {names}.</source>
   <translation>Faltan los archivos de estas bandas, así que se omiten: {names}.</translation>
  </message>
  <message>
   <source>The files of “{file}” are not beside it. Turn FETCH_ASSETS on to read them from {host}.</source>
   <translation>Los archivos de «{file}» no están junto a él. Active FETCH_ASSETS para leerlos de {host}.</translation>
  </message>
  <message>
   <source>The fine image explains none of the detail in “{layer}”, so the result is a smooth interpolation. Check that the images show the same place and are aligned.</source>
   <translation>La imagen fina no explica nada del detalle de «{layer}», así que el resultado es una interpolación suave. Compruebe que las imágenes muestran el mismo lugar y están alineadas.</translation>
  </message>
  <message>
   <source>The fine image explains {share:.0%} of the coarse image's local contrast. The coarse image's noise is about {noise}. {gain:.0%} of the predicted detail is added, {response} over {smoothing:.2f} fine pixels.</source>
   <translation>La imagen fina explica el {share:.0%} del contraste local de la imagen gruesa. El ruido de la imagen gruesa es de unos {noise}. Se añade el {gain:.0%} del detalle previsto, {response} en {smoothing:.2f} píxeles finos.</translation>
  </message>
  <message>
   <source>The fine image has only {count} distinct values, so it gets that many classes.</source>
   <translation>La imagen fina solo tiene {count} valores distintos, así que recibe ese número de clases.</translation>
  </message>
  <message>
   <source>The fine image is brought to the coarse one's units by a gain and an offset.</source>
   <translation>La imagen fina se lleva a las unidades de la gruesa con una ganancia y un término independiente.</translation>
  </message>
  <message>
   <source>The fine image “{ci}” ({ci_size}) is coarser than the coarse image “{mi}” ({mi_size}). They seem swapped: give the sharper one as CI.</source>
   <translation>La imagen fina «{ci}» ({ci_size}) es más gruesa que la imagen gruesa «{mi}» ({mi_size}). Parecen intercambiadas: dé la más nítida como CI.</translation>
  </message>
  <message>
   <source>The fine image's bands and the fused ones together, in order of wavelength.</source>
   <translation>Las bandas de la imagen fina y las fusionadas juntas, por orden de longitud de onda.</translation>
  </message>
  <message>
   <source>The fine image, or CI: one multiband layer, or several band files.</source>
   <translation>La imagen fina, o CI: una capa multibanda o varios archivos de banda.</translation>
  </message>
  <message>
   <source>The fine image: {bands}.</source>
   <translation>La imagen fina: {bands}.</translation>
  </message>
  <message>
   <source>The fitted and the nominal response.</source>
   <translation>La respuesta ajustada y la nominal.</translation>
  </message>
  <message>
   <source>The fitted classifier as JSON. Any but the forest can be saved.</source>
   <translation>El clasificador ajustado, como JSON. Se puede guardar cualquiera salvo el bosque.</translation>
  </message>
  <message>
   <source>The folder keeps what its dates share, so that new downloads change only the dates near them. This fits that anew, and makes every date again.</source>
   <translation>La carpeta guarda lo que comparten sus fechas, para que las descargas nuevas cambien solo las fechas cercanas. Esto lo ajusta de nuevo y rehace todas las fechas.</translation>
  </message>
  <message>
   <source>The folder's fit rests on {0} fine and {1} coarse dates, and there are now {2} and {3}. REFIT fits it to all of them, and makes every date again.</source>
   <translation>El ajuste de la carpeta se basa en {0} fechas finas y {1} gruesas, y ahora hay {2} y {3}. REFIT lo ajusta a todas y rehace cada fecha.</translation>
  </message>
  <message>
   <source>The georeference of “{layer}” cannot be used ({cause}). Georeference it again, or warp it first.</source>
   <translation>No se puede usar la georreferencia de «{layer}» ({cause}). Georreferénciela de nuevo, o reproyéctela antes.</translation>
  </message>
  <message>
   <source>The greatest possible value, likewise.</source>
   <translation>El mayor valor posible, del mismo modo.</translation>
  </message>
  <message>
   <source>The image does not cover these bands, which are left out: {names}.</source>
   <translation>La imagen no cubre estas bandas, que se omiten: {names}.</translation>
  </message>
  <message>
   <source>The images are placed by RPCs. The result has the fine image's rows, columns and RPCs.</source>
   <translation>Las imágenes están situadas por RPC. El resultado tiene las filas, las columnas y los RPC de la imagen fina.</translation>
  </message>
  <message>
   <source>The images seem a coarse pixel or more apart. Co-register them first.</source>
   <translation>Las imágenes parecen separadas un píxel grueso o más. Corregístrelas antes.</translation>
  </message>
  <message>
   <source>The images state no time of day, so all of a day's measurements are compared with them. For temperature, keep only those near the overpass.</source>
   <translation>Las imágenes no indican la hora, así que se comparan con ellas todas las mediciones del día. Para temperatura, conserve solo las cercanas al paso del satélite.</translation>
  </message>
  <message>
   <source>The layers of “{layer}” differ in pixel size. All are averaged to the coarsest.</source>
   <translation>Las capas de «{layer}» difieren en tamaño de píxel. Todas se promedian al más grueso.</translation>
  </message>
  <message>
   <source>The least possible value, in the coarse image's units. If empty, the adaptive method keeps to the quantity's own range, and the weighted and nonnegative methods use 0. Those two solve within the bounds; other results are clipped.</source>
   <translation>El menor valor posible, en las unidades de la imagen gruesa. Si se deja vacío, el método adaptativo respeta el rango propio de la magnitud, y los métodos weighted y nonnegative usan 0. Estos dos resuelven dentro de los límites; los demás resultados se recortan.</translation>
  </message>
  <message>
   <source>The line is equality. Bias is the image less the measurement.</source>
   <translation>La línea es la igualdad. El sesgo es la imagen menos la medición.</translation>
  </message>
  <message>
   <source>The moderate bands of VIIRS's daily reflectance.</source>
   <translation>Las bandas moderadas de la reflectancia diaria de VIIRS.</translation>
  </message>
  <message>
   <source>The other bands, such as Landsat's at 15 m (reflective)</source>
   <translation>Las demás bandas, como las de Landsat a 15 m (reflective)</translation>
  </message>
  <message>
   <source>The other settings are the best trial's.</source>
   <translation>Los demás ajustes son los del mejor ensayo.</translation>
  </message>
  <message>
   <source>The output of stage 1, or your own map of whole-number codes, such as land cover.</source>
   <translation>La salida de la etapa 1, o un mapa propio de códigos enteros, como uno de cobertura del suelo.</translation>
  </message>
  <message>
   <source>The output of stage 2.</source>
   <translation>La salida de la etapa 2.</translation>
  </message>
  <message>
   <source>The output of stage 3.</source>
   <translation>La salida de la etapa 3.</translation>
  </message>
  <message>
   <source>The pixels of “{layer}” are finer than the fine image's one way, so {count} are averaged that way.</source>
   <translation>Los píxeles de «{layer}» son más finos que los de la imagen fina en una dirección, así que se promedian {count} en ella.</translation>
  </message>
  <message>
   <source>The pixels of “{mi}” ({mi_size}) are over {limit} times those of “{ci}” ({ci_size}). Check each layer's CRS, or average the fine image first.</source>
   <translation>Los píxeles de «{mi}» ({mi_size}) son más de {limit} veces los de «{ci}» ({ci_size}). Compruebe el SRC de cada capa, o promedie antes la imagen fina.</translation>
  </message>
  <message>
   <source>The points and the image are 273 apart, so one is taken to be in °C and the other in kelvin.</source>
   <translation>Los puntos y la imagen difieren en 273, así que se supone que unos están en °C y la otra en kelvin, o al revés.</translation>
  </message>
  <message>
   <source>The points are far from the image's values. Check that they have its units.</source>
   <translation>Los puntos están lejos de los valores de la imagen. Compruebe que tienen sus unidades.</translation>
  </message>
  <message>
   <source>The polygons lie outside “{layer}” ({place}). Check CLIP and its CRS.</source>
   <translation>Los polígonos quedan fuera de «{layer}» ({place}). Revise CLIP y su SRC.</translation>
  </message>
  <message>
   <source>The product has no cloud mask, so clouds stay in.</source>
   <translation>El producto no tiene máscara de nubes, así que las nubes permanecen.</translation>
  </message>
  <message>
   <source>The residual is over 0.2 coarse pixels, which harms unmixing. Try a more flexible model.</source>
   <translation>El residuo supera 0.2 píxeles gruesos, lo que perjudica la desmezcla. Pruebe un modelo más flexible.</translation>
  </message>
  <message>
   <source>The result covers only these. Some ground round them is still used to fit it.</source>
   <translation>El resultado solo cubre estos. Para ajustarlo se usa también algo del terreno que los rodea.</translation>
  </message>
  <message>
   <source>The result has no data at any of the points.</source>
   <translation>El resultado no tiene datos en ninguno de los puntos.</translation>
  </message>
  <message>
   <source>The result is degraded to it, and compared.</source>
   <translation>El resultado se degrada a ella y se compara.</translation>
  </message>
  <message>
   <source>The result was made to agree with the coarse image, less its noise, so these two figures are a check of the arithmetic. They do not show that its detail is right.</source>
   <translation>El resultado se construyó para concordar con la imagen gruesa, salvo su ruido, así que estas dos figuras solo comprueban el cálculo. No demuestran que su detalle sea correcto.</translation>
  </message>
  <message>
   <source>The right answer, with the same bands.</source>
   <translation>La respuesta correcta, con las mismas bandas.</translation>
  </message>
  <message>
   <source>The run failed, and these old files could not be put back. Move them yourself: {moves}.</source>
   <translation>La ejecución falló y no se pudieron restituir estos archivos antiguos. Muévalos usted: {moves}.</translation>
  </message>
  <message>
   <source>The same rows, as polygons.</source>
   <translation>Las mismas filas, como polígonos.</translation>
  </message>
  <message>
   <source>The same seed always gives the same result.</source>
   <translation>La misma semilla da siempre el mismo resultado.</translation>
  </message>
  <message>
   <source>The same spectra, with a header file.</source>
   <translation>Los mismos espectros, con un archivo de cabecera.</translation>
  </message>
  <message>
   <source>The saved fit explains {here:.0%} of the local contrast in “{layer}”, against {there:.0%} where it was made. Check the bands' order and units and the alignment; on other ground, leave FIT empty.</source>
   <translation>El ajuste guardado explica el {here:.0%} del contraste local de «{layer}», frente al {there:.0%} donde se hizo. Compruebe el orden y las unidades de las bandas y la alineación; en otro terreno, deje FIT vacío.</translation>
  </message>
  <message>
   <source>The saved fit needs all the coarse bands in a pixel, and “{layer}” lacks some: {names}. So its coefficients cannot be checked or refined here.</source>
   <translation>El ajuste guardado necesita todas las bandas gruesas en cada píxel, y a «{layer}» le faltan algunas: {names}. Por eso sus coeficientes no se pueden comprobar ni refinar aquí.</translation>
  </message>
  <message>
   <source>The saved fit “{file}” is applied.</source>
   <translation>Se aplica el ajuste guardado «{file}».</translation>
  </message>
  <message>
   <source>The scale that “{layer}” declares gives impossible values, and is not used.</source>
   <translation>La escala que declara «{layer}» da valores imposibles, y no se usa.</translation>
  </message>
  <message>
   <source>The scene</source>
   <translation>La escena</translation>
  </message>
  <message>
   <source>The scores of each held-out pixel.</source>
   <translation>Las puntuaciones de cada píxel reservado.</translation>
  </message>
  <message>
   <source>The sensors, dates and cloud, and the room and time needed. Nothing is written.</source>
   <translation>Los sensores, las fechas y las nubes, y el espacio y el tiempo necesarios. No se escribe nada.</translation>
  </message>
  <message>
   <source>The series has {count} dates of {width} x {height} pixels. Cloud and gaps take {coarse:.0%} of the coarse dates and {fine:.0%} of the fine ones.</source>
   <translation>La serie tiene {count} fechas de {width} x {height} píxeles. Las nubes y los huecos ocupan el {coarse:.0%} de las fechas gruesas y el {fine:.0%} de las finas.</translation>
  </message>
  <message>
   <source>The series has {count} gaps of over {days} days, which count for nothing. MAX_GAP can bridge them.</source>
   <translation>La serie tiene {count} huecos de más de {days} días, que no cuentan. MAX_GAP puede salvarlos.</translation>
  </message>
  <message>
   <source>The shapes {ci} of “{0}” and {mi} of “{1}” cannot cover the same ground. Crop them alike, or give “ratio” and “offset”.</source>
   <translation>Las formas {ci} de «{0}» y {mi} de «{1}» no pueden cubrir el mismo terreno. Recórtelas igual o indique «ratio» y «offset».</translation>
  </message>
  <message>
   <source>The shapes {ci} of “{0}” and {mi} of “{1}” suggest that the bands come last. Put them first, with numpy.moveaxis(array, -1, 0).</source>
   <translation>Las formas {ci} de «{0}» y {mi} de «{1}» sugieren que las bandas van al final. Póngalas primero con numpy.moveaxis(array, -1, 0).</translation>
  </message>
  <message>
   <source>The side of the moving window, in coarse pixels.</source>
   <translation>El lado de la ventana móvil, en píxeles gruesos.</translation>
  </message>
  <message>
   <source>The standard error includes the product's own uncertainty, {name}.</source>
   <translation>El error estándar incluye la incertidumbre del propio producto, {name}.</translation>
  </message>
  <message>
   <source>The table has {bands} bands of {scenes} scenes, and {left} rows that are left out. Correct any cell, and give the table in place of the files.</source>
   <translation>La tabla tiene {bands} bandas de {scenes} escenas, y {left} filas que se omiten. Corrija cualquier celda y dé la tabla en lugar de los archivos.</translation>
  </message>
  <message>
   <source>The temperature (thermal)</source>
   <translation>La temperatura (thermal)</translation>
  </message>
  <message>
   <source>The two images are too weakly related to estimate the PSF. Safe values are used.</source>
   <translation>La relación entre las dos imágenes es demasiado débil para estimar la PSF. Se usan valores seguros.</translation>
  </message>
  <message>
   <source>The two images are weakly related, so the PSF is drawn toward safe values.</source>
   <translation>La relación entre las dos imágenes es débil, así que la PSF se acerca a valores seguros.</translation>
  </message>
  <message>
   <source>The two images are {days} days apart, so the fine one may show other crops or snow. Use a nearer date if there is one.</source>
   <translation>Hay {days} días entre las dos imágenes, así que la fina puede mostrar otros cultivos o nieve. Use una fecha más cercana si la hay.</translation>
  </message>
  <message>
   <source>The two images were unmixed together by coupled non-negative matrix factorisation (Yokoya et al., 2013).</source>
   <translation>Las dos imágenes se desmezclaron juntas por factorización acoplada de matrices no negativas (Yokoya et al., 2013).</translation>
  </message>
  <message>
   <source>The two sensors have the same bands (coarse = fine x {scale:.6g} {offset:+.6g}), so the change is fused.</source>
   <translation>Los dos sensores tienen las mismas bandas (gruesa = fina x {scale:.6g} {offset:+.6g}), así que se fusiona el cambio.</translation>
  </message>
  <message>
   <source>The two sensors' bands differ, so each coarse date is fused directly.</source>
   <translation>Las bandas de los dos sensores difieren, así que cada fecha gruesa se fusiona directamente.</translation>
  </message>
  <message>
   <source>The usual job for the product (auto)</source>
   <translation>La tarea habitual para el producto (auto)</translation>
  </message>
  <message>
   <source>The values are read as kelvin.</source>
   <translation>Los valores se leen como kelvin.</translation>
  </message>
  <message>
   <source>The values are read as radiance.</source>
   <translation>Los valores se leen como radiancia.</translation>
  </message>
  <message>
   <source>The values of “{layer}” are far from those that the saved classifier was fitted to. Give an image in the same units, or fit a new classifier.</source>
   <translation>Los valores de «{layer}» están lejos de aquellos con que se ajustó el clasificador guardado. Indique una imagen en las mismas unidades, o ajuste un clasificador nuevo.</translation>
  </message>
  <message>
   <source>The values of “{layer}”, about {value:.4g}, are neither kelvin nor radiance in W/(m² sr µm). Calibrate it first, or set UNITS.</source>
   <translation>Los valores de «{layer}», en torno a {value:.4g}, no son kelvin ni radiancia en W/(m² sr µm). Calíbrela antes, o fije UNITS.</translation>
  </message>
  <message>
   <source>The values of “{name}” must stay real numbers in the shape {shape}.</source>
   <translation>Los valores de «{name}» deben seguir siendo números reales con la forma {shape}.</translation>
  </message>
  <message>
   <source>The whole result: {bands}. The box marks the closer look.</source>
   <translation>El resultado completo: {bands}. El recuadro marca la vista de cerca.</translation>
  </message>
  <message>
   <source>The {axis} coordinates of “{name}” are not evenly spaced. Sort them, or resample it to a regular grid.</source>
   <translation>Las coordenadas {axis} de «{name}» no están equiespaciadas. Ordénelas o remuestree a una malla regular.</translation>
  </message>
  <message>
   <source>There is no transformation from {source} to {target} ({cause}). Assign the right CRS to each layer.</source>
   <translation>No hay transformación de {source} a {target} ({cause}). Asigne el SRC correcto a cada capa.</translation>
  </message>
  <message>
   <source>There is not enough memory. Lower MEMORY or THREADS, or use fewer bands.</source>
   <translation>No hay memoria suficiente. Reduzca MEMORY o THREADS, o use menos bandas.</translation>
  </message>
  <message>
   <source>These bands of “{layer}” are empty or nearly so, and are not used: {names}.</source>
   <translation>Estas bandas de «{layer}» están vacías o casi, y no se usan: {names}.</translation>
  </message>
  <message>
   <source>These bands of “{layer}” hold quality flags or angles, and are left out: {names}. To keep them, list all the bands that you want.</source>
   <translation>Estas bandas de «{layer}» contienen indicadores de calidad o ángulos, y se omiten: {names}. Para conservarlas, enumere todas las bandas que quiera.</translation>
  </message>
  <message>
   <source>These bands state no unit, and by their values are kelvin: {names}.</source>
   <translation>Estas bandas no declaran unidad y, por sus valores, son kelvin: {names}.</translation>
  </message>
  <message>
   <source>These coarse bands have no fine partner, and are left out: {names}.</source>
   <translation>Estas bandas gruesas no tienen banda fina correspondiente, y se omiten: {names}.</translation>
  </message>
  <message>
   <source>These coarse bands have no fine partner: {names}. So no date can start from the fine ones, which costs accuracy. To avoid that, leave them out with MI_BANDS.</source>
   <translation>Estas bandas gruesas no tienen banda fina correspondiente: {names}. Así ninguna fecha puede partir de las finas, lo que resta exactitud. Para evitarlo, omítalas con MI_BANDS.</translation>
  </message>
  <message>
   <source>These coarse layers are as sharp as the fine image, and are left out: {names}.</source>
   <translation>Estas capas gruesas son tan nítidas como la imagen fina, y se omiten: {names}.</translation>
  </message>
  <message>
   <source>These columns of “{file}” have no meaning, and are ignored: {names}.</source>
   <translation>Estas columnas de «{file}» no tienen significado, y se ignoran: {names}.</translation>
  </message>
  <message>
   <source>These contributions were made for another coarse image: its pixels or bands are not those of “coarse”. Call contributions with this image.</source>
   <translation>Estas contribuciones se hicieron para otra imagen gruesa: sus píxeles o bandas no son los de «coarse». Llame a contributions con esta imagen.</translation>
  </message>
  <message>
   <source>These dates of an earlier run have another grid or other bands, so they are left out of the folder's tables: {dates}.</source>
   <translation>Estas fechas de una ejecución anterior tienen otra malla u otras bandas, así que quedan fuera de las tablas de la carpeta: {dates}.</translation>
  </message>
  <message>
   <source>These files are taken for bands, though their names have added words: {names}. If that is wrong, or they are tiles of which all are wanted, list the right files in the table of mmt:inspect.</source>
   <translation>Estos archivos se toman por bandas, aunque sus nombres tienen palabras añadidas: {names}. Si no es así, o si son teselas y las quiere todas, indique los archivos correctos en la tabla de mmt:inspect.</translation>
  </message>
  <message>
   <source>These fine bands are as blurry as “{layer}”, and would only give it back, so they are left out: {names}.</source>
   <translation>Estas bandas finas son tan borrosas como «{layer}», y solo la devolverían, así que se omiten: {names}.</translation>
  </message>
  <message>
   <source>These fine bands overlap no coarse band, and are not used: {names}.</source>
   <translation>Estas bandas finas no se solapan con ninguna gruesa, y no se usan: {names}.</translation>
  </message>
  <message>
   <source>These fine layers add nothing, and get no weight (0%): {names}.</source>
   <translation>Estas capas finas no aportan nada y no reciben peso (0%): {names}.</translation>
  </message>
  <message>
   <source>These methods do not correct that shift. Co-register the images first.</source>
   <translation>Estos métodos no corrigen ese desplazamiento. Corregistre antes las imágenes.</translation>
  </message>
  <message>
   <source>These rows of “{file}” belong to no scene that has data, and are not used: {rows}. Check their scene and time.</source>
   <translation>Estas filas de «{file}» no pertenecen a ninguna escena con datos, y no se usan: {rows}. Compruebe sus columnas scene y time.</translation>
  </message>
  <message>
   <source>These signals do not hold the coarse image. For a verdict, unmix them again.</source>
   <translation>Estas señales no contienen la imagen gruesa. Para obtener un veredicto, desmézclelas de nuevo.</translation>
  </message>
  <message>
   <source>These signals know their ratio and offset. Leave both out.</source>
   <translation>Estas señales ya conocen su razón y su desplazamiento. Omita ambos.</translation>
  </message>
  <message>
   <source>These zones hold no pixel's centre, and get no value: {names}.</source>
   <translation>Estas zonas no contienen el centro de ningún píxel, y no reciben valor: {names}.</translation>
  </message>
  <message>
   <source>They are left as no-data.</source>
   <translation>Se dejan sin datos.</translation>
  </message>
  <message>
   <source>They follow from the endmembers.</source>
   <translation>Se deducen de los miembros puros.</translation>
  </message>
  <message>
   <source>This is a guess: “{layer}” has no wavelengths. Set {option} if it is wrong.</source>
   <translation>Es una suposición: «{layer}» no tiene longitudes de onda. Indique {option} si es errónea.</translation>
  </message>
  <message>
   <source>This is an estimate from the two images alone, calibrated on scenes with an independent truth. It leaves out any bias of the coarse sensor.</source>
   <translation>Es una estimación hecha solo con las dos imágenes, calibrada en escenas con una referencia independiente. No incluye el posible sesgo del sensor grueso.</translation>
  </message>
  <message>
   <source>This method uses one set of classes, which leaves out these layers: {names}. To include them, make hard classes or memberships.</source>
   <translation>Este método usa un solo conjunto de clases, que deja fuera estas capas: {names}. Para incluirlas, cree clases duras o pertenencias.</translation>
  </message>
  <message>
   <source>This needs the Python package {pypi}, which is not installed. Run “python -m pip install {pypi}” with the Python that runs MMT Fusion (on Windows, in the OSGeo4W Shell), or “apt install {debian}” on Debian or Ubuntu.</source>
   <translation>Esto necesita el paquete de Python {pypi}, que no está instalado. Ejecute «python -m pip install {pypi}» con el Python que ejecuta MMT Fusion (en Windows, en OSGeo4W Shell), o «apt install {debian}» en Debian o Ubuntu.</translation>
  </message>
  <message>
   <source>This product has no fine bands, so OUTPUT_CI is not written.</source>
   <translation>Este producto no tiene bandas finas, así que no se escribe OUTPUT_CI.</translation>
  </message>
  <message>
   <source>This scene cannot tell whether sharpening helps: it has too few coarse pixels.</source>
   <translation>Esta escena no permite saber si afinar ayuda: tiene muy pocos píxeles gruesos.</translation>
  </message>
  <message>
   <source>This scene cannot tell whether sharpening helps: the gain over the best plain interpolation is probably {low} to {high} %.</source>
   <translation>Esta escena no permite saber si afinar ayuda: la mejora frente a la mejor interpolación simple es probablemente del {low} al {high} %.</translation>
  </message>
  <message>
   <source>This series cannot tell whether sharpening helps. That needs two fine dates, one of them with a coarse image of the same day.</source>
   <translation>Esta serie no permite saber si afinar ayuda. Hacen falta dos fechas finas, una de ellas con una imagen gruesa del mismo día.</translation>
  </message>
  <message>
   <source>This was judged on {date}, the day nearest a fine image.</source>
   <translation>Se evaluó el {date}, el día más próximo a una imagen fina.</translation>
  </message>
  <message>
   <source>Threads</source>
   <translation>Hilos</translation>
  </message>
  <message>
   <source>Threshold</source>
   <translation>Umbral</translation>
  </message>
  <message>
   <source>Through time</source>
   <translation>A lo largo del tiempo</translation>
  </message>
  <message>
   <source>Tie points</source>
   <translation>Puntos de enlace</translation>
  </message>
  <message>
   <source>Tie points used</source>
   <translation>Puntos de enlace usados</translation>
  </message>
  <message>
   <source>Tile size, in pixels</source>
   <translation>Tamaño de tesela, en píxeles</translation>
  </message>
  <message>
   <source>To repeat this run</source>
   <translation>Para repetir esta ejecución</translation>
  </message>
  <message>
   <source>Too cloudy, and skipped: {dates}.</source>
   <translation>Demasiado nubosas, y omitidas: {dates}.</translation>
  </message>
  <message>
   <source>Training polygons</source>
   <translation>Polígonos de entrenamiento</translation>
  </message>
  <message>
   <source>Treat a collar of 0, -9999 or the like as no data, and impossible values anywhere in the coarse image. The log says so.</source>
   <translation>Trata como sin datos un borde de 0, -9999 o similar, y los valores imposibles en cualquier parte de la imagen gruesa. El registro lo indica.</translation>
  </message>
  <message>
   <source>True pixel size of a resampled coarse image, in metres</source>
   <translation>Tamaño real de píxel de una imagen gruesa remuestreada, en metros</translation>
  </message>
  <message>
   <source>Turns a download into layers that are ready to fuse: physical values with fill and cloud masked, and with the wavelengths, the true pixel size and the time recorded.</source>
   <translation>Convierte una descarga en capas listas para fusionar: valores físicos con el relleno y las nubes enmascarados, y con las longitudes de onda, el tamaño real del píxel y la hora registrados.</translation>
  </message>
  <message>
   <source>Turns a series into an index's monthly means, its peak dates, degree days and the like, with a band for each period.</source>
   <translation>Convierte una serie en las medias mensuales de un índice, sus fechas del máximo, grados-día y similares, con una banda por periodo.</translation>
  </message>
  <message>
   <source>Type of classes</source>
   <translation>Tipo de clases</translation>
  </message>
  <message>
   <source>Unit</source>
   <translation>Unidad</translation>
  </message>
  <message>
   <source>Units of the image</source>
   <translation>Unidades de la imagen</translation>
  </message>
  <message>
   <source>Unmix both images together</source>
   <translation>Desmezclar juntas ambas imágenes</translation>
  </message>
  <message>
   <source>Unmixes the coarse image, and clusters each class's window spectra into candidates for a spectral library. Coarse pixels kept out of the fit are then rebuilt from the best combination of candidates, to validate them.</source>
   <translation>Desmezcla la imagen gruesa y agrupa los espectros de ventana de cada clase en candidatos para una biblioteca espectral. Para validarlos, los píxeles gruesos excluidos del ajuste se reconstruyen con la mejor combinación de candidatos.</translation>
  </message>
  <message>
   <source>Upper bound</source>
   <translation>Límite superior</translation>
  </message>
  <message>
   <source>Validation table</source>
   <translation>Tabla de validación</translation>
  </message>
  <message>
   <source>Value</source>
   <translation>Valor</translation>
  </message>
  <message>
   <source>Verdict</source>
   <translation>Veredicto</translation>
  </message>
  <message>
   <source>Warnings</source>
   <translation>Avisos</translation>
  </message>
  <message>
   <source>Wavelength (nm)</source>
   <translation>Longitud de onda (nm)</translation>
  </message>
  <message>
   <source>Wavelengths</source>
   <translation>Longitudes de onda</translation>
  </message>
  <message>
   <source>Wavelengths are missing, so the spectral response is fitted from the data alone.</source>
   <translation>Faltan longitudes de onda, así que la respuesta espectral se ajusta solo con los datos.</translation>
  </message>
  <message>
   <source>Weight</source>
   <translation>Peso</translation>
  </message>
  <message>
   <source>What is fused</source>
   <translation>Qué se fusiona</translation>
  </message>
  <message>
   <source>What to cite</source>
   <translation>Qué citar</translation>
  </message>
  <message>
   <source>What to sharpen</source>
   <translation>Qué afinar</translation>
  </message>
  <message>
   <source>What was found, and the settings</source>
   <translation>Lo hallado y los ajustes</translation>
  </message>
  <message>
   <source>What was made</source>
   <translation>Qué se ha generado</translation>
  </message>
  <message>
   <source>Where each pixel came from</source>
   <translation>De dónde viene cada píxel</translation>
  </message>
  <message>
   <source>Widens what the scenes' own flags mark as cloud or shadow, by whole pixels. Thin edges of cloud are often missed, and look cold.</source>
   <translation>Ensancha, en píxeles enteros, lo que los indicadores de cada escena marcan como nube o sombra. Los bordes tenues de las nubes suelen pasar inadvertidos y parecen fríos.</translation>
  </message>
  <message>
   <source>Width for each band</source>
   <translation>Anchura por banda</translation>
  </message>
  <message>
   <source>Width of a Gaussian PSF</source>
   <translation>Anchura de una PSF gaussiana</translation>
  </message>
  <message>
   <source>Width of the PSF (2 sigma, in coarse pixels)</source>
   <translation>Anchura de la PSF (2 sigma, en píxeles gruesos)</translation>
  </message>
  <message>
   <source>Widths</source>
   <translation>Anchuras</translation>
  </message>
  <message>
   <source>Window size</source>
   <translation>Tamaño de ventana</translation>
  </message>
  <message>
   <source>With an offset, give the ratio too.</source>
   <translation>Con un desfase, indique también la razón.</translation>
  </message>
  <message>
   <source>With the {method} method and these classes, {names} has no effect.</source>
   <translation>Con el método {method} y estas clases, {names} no tiene efecto.</translation>
  </message>
  <message>
   <source>With this ratio and offset, only {ci:.0%} of “{0}” and {mi:.0%} of “{1}” lie on each other.</source>
   <translation>Con esta razón y este desplazamiento, solo se superponen el {ci:.0%} de «{0}» y el {mi:.0%} de «{1}».</translation>
  </message>
  <message>
   <source>Work on this part only. If empty, on all.</source>
   <translation>Trabajar solo en esta parte. Si se deja vacío, en todo.</translation>
  </message>
  <message>
   <source>Working with files needs GDAL's Python bindings, which are not installed. Run “conda install -c conda-forge gdal”, “apt install python3-gdal”, or “pip install gdal==X” where X is the version of your GDAL library. mmt_fusion.fuse_arrays works without them.</source>
   <translation>Para trabajar con archivos hacen falta los enlaces de Python de GDAL, que no están instalados. Ejecute «conda install -c conda-forge gdal», «apt install python3-gdal» o «pip install gdal==X», donde X es la versión de su biblioteca GDAL. mmt_fusion.fuse_arrays funciona sin ellos.</translation>
  </message>
  <message>
   <source>Write Cloud Optimised GeoTIFFs</source>
   <translation>Escribir GeoTIFF optimizados para la nube (COG)</translation>
  </message>
  <message>
   <source>Write a standard error for each date</source>
   <translation>Escribir un error típico para cada fecha</translation>
  </message>
  <message>
   <source>Writing “{path}” would replace “{other}”, which belongs to another file. Choose another name.</source>
   <translation>Escribir «{path}» reemplazaría «{other}», que pertenece a otro archivo. Elija otro nombre.</translation>
  </message>
  <message>
   <source>Your measurements on the ground</source>
   <translation>Sus mediciones en el terreno</translation>
  </message>
  <message>
   <source>Your proxy refuses access to {host} (HTTP {status}). Check its user and password.</source>
   <translation>Su proxy niega el acceso a {host} (HTTP {status}). Revise su usuario y su contraseña.</translation>
  </message>
  <message>
   <source>Zhukov: classes, by least squares</source>
   <translation>Zhukov: clases, por mínimos cuadrados</translation>
  </message>
  <message>
   <source>Zhukov: classes, keeping each coarse pixel's value</source>
   <translation>Zhukov: clases, conservando el valor de cada píxel grueso</translation>
  </message>
  <message>
   <source>Zhukov: each class's local median, no unmixing</source>
   <translation>Zhukov: la mediana local de cada clase, sin desmezcla</translation>
  </message>
  <message>
   <source>Zones</source>
   <translation>Zonas</translation>
  </message>
  <message>
   <source>Zones with their values</source>
   <translation>Zonas con sus valores</translation>
  </message>
  <message>
   <source>a box PSF has no width; empty it, or choose gaussian</source>
   <translation>una PSF box no tiene anchura; déjela vacía o elija gaussian</translation>
  </message>
  <message>
   <source>a change can be negative; choose direct, or another method</source>
   <translation>un cambio puede ser negativo; elija direct u otro método</translation>
  </message>
  <message>
   <source>a field name</source>
   <translation>un nombre de campo</translation>
  </message>
  <message>
   <source>a file</source>
   <translation>un archivo</translation>
  </message>
  <message>
   <source>a folder</source>
   <translation>una carpeta</translation>
  </message>
  <message>
   <source>a number</source>
   <translation>un número</translation>
  </message>
  <message>
   <source>a raster</source>
   <translation>un ráster</translation>
  </message>
  <message>
   <source>a raster or polygons</source>
   <translation>un ráster o polígonos</translation>
  </message>
  <message>
   <source>a remote table may hold only addresses</source>
   <translation>una tabla remota solo puede contener direcciones</translation>
  </message>
  <message>
   <source>a value is needed</source>
   <translation>hace falta un valor</translation>
  </message>
  <message>
   <source>a value stands under no heading</source>
   <translation>hay un valor sin encabezado</translation>
  </message>
  <message>
   <source>a whole number</source>
   <translation>un número entero</translation>
  </message>
  <message>
   <source>a worker lacks GDAL or this version of MMT Fusion</source>
   <translation>a un trabajador le falta GDAL o esta versión de MMT Fusion</translation>
  </message>
  <message>
   <source>an odd number</source>
   <translation>un número impar</translation>
  </message>
  <message>
   <source>an unnamed sensor</source>
   <translation>un sensor sin nombre</translation>
  </message>
  <message>
   <source>another file of this band is used</source>
   <translation>se usa otro archivo de esta banda</translation>
  </message>
  <message>
   <source>any of {choices}</source>
   <translation>cualesquiera de {choices}</translation>
  </message>
  <message>
   <source>as its file describes it</source>
   <translation>como la describe su archivo</translation>
  </message>
  <message>
   <source>as “{file}” describes it</source>
   <translation>como la describe «{file}»</translation>
  </message>
  <message>
   <source>auto is adaptive, the most accurate on any classes. The others are the published methods: see mmt:fuse.</source>
   <translation>auto es adaptive, el más exacto con cualquier tipo de clases. Los demás son los métodos publicados: véase mmt:fuse.</translation>
  </message>
  <message>
   <source>auto is forest if there are training polygons, som for the soft method, fuzzy (c-means) for the weighted one, and otherwise isodata. kmeans, gmm (Gaussian mixture) and forest need scikit-learn.</source>
   <translation>auto es forest si hay polígonos de entrenamiento, som para el método soft, fuzzy (c-medias) para weighted y, en otro caso, isodata. kmeans, gmm (mezcla de gaussianas) y forest necesitan scikit-learn.</translation>
  </message>
  <message>
   <source>auto is the PSF that the result was made with, or else box.</source>
   <translation>auto es la PSF con que se hizo el resultado o, si no consta, box.</translation>
  </message>
  <message>
   <source>auto is the usual job for the product. thermal is the temperature alone. reflective is the other bands, such as Landsat's at 15 m. all is both, level by level.</source>
   <translation>auto es la tarea habitual para el producto. thermal es solo la temperatura. reflective son las demás bandas, como las de Landsat a 15 m. all son ambas, nivel por nivel.</translation>
  </message>
  <message>
   <source>auto learns how the sensors relate, and fits each date on all useful fine dates. The others blend the fine dates on either side: change adds the coarse change to each, and needs the same bands; direct fuses the coarse image itself.</source>
   <translation>auto aprende cómo se relacionan los sensores y ajusta cada fecha con todas las fechas finas útiles. Las otras combinan las fechas finas anterior y posterior: change suma a cada una el cambio grueso, y exige las mismas bandas; direct fusiona la propia imagen gruesa.</translation>
  </message>
  <message>
   <source>band numbers, such as 1-5,7</source>
   <translation>números de banda, como 1-5,7</translation>
  </message>
  <message>
   <source>band {band} has no range</source>
   <translation>la banda {band} no tiene rango</translation>
  </message>
  <message>
   <source>bands have been added or removed</source>
   <translation>se han añadido o quitado bandas</translation>
  </message>
  <message>
   <source>both images</source>
   <translation>ambas imágenes</translation>
  </message>
  <message>
   <source>box</source>
   <translation>caja</translation>
  </message>
  <message>
   <source>box averages over the pixel's exact footprint.</source>
   <translation>box promedia sobre la huella exacta del píxel.</translation>
  </message>
  <message>
   <source>box, blurred by a Gaussian of width {width:.2f}</source>
   <translation>caja, desenfocada por una gaussiana de anchura {width:.2f}</translation>
  </message>
  <message>
   <source>brightness temperature</source>
   <translation>temperatura de brillo</translation>
  </message>
  <message>
   <source>by its name</source>
   <translation>por su nombre</translation>
  </message>
  <message>
   <source>by its name it holds flags or angles of no known meaning</source>
   <translation>por su nombre contiene indicadores o ángulos de significado desconocido</translation>
  </message>
  <message>
   <source>change needs the same bands in the same order in “{ci}” and “{mi}”; select them, or choose direct</source>
   <translation>change necesita las mismas bandas en el mismo orden en «{ci}» y «{mi}»; selecciónelas o elija direct</translation>
  </message>
  <message>
   <source>choose among the fine bands in use</source>
   <translation>elija entre las bandas finas en uso</translation>
  </message>
  <message>
   <source>choose from 1 to {count}</source>
   <translation>elija de 1 a {count}</translation>
  </message>
  <message>
   <source>choose the field that names each polygon's class</source>
   <translation>elija el campo que indica la clase de cada polígono</translation>
  </message>
  <message>
   <source>coarse image</source>
   <translation>imagen gruesa</translation>
  </message>
  <message>
   <source>cubic resampling</source>
   <translation>remuestreo cúbico</translation>
  </message>
  <message>
   <source>date unknown</source>
   <translation>fecha desconocida</translation>
  </message>
  <message>
   <source>each of the {count} bands of “{layer}” needs a thermal wavelength; enter them, or select only the thermal bands</source>
   <translation>cada una de las {count} bandas de «{layer}» necesita una longitud de onda térmica; introdúzcalas o seleccione solo las bandas térmicas</translation>
  </message>
  <message>
   <source>estimated</source>
   <translation>estimó</translation>
  </message>
  <message>
   <source>fields.csv will no longer describe the dates, so it goes. FIELDS makes a new one.</source>
   <translation>fields.csv ya no describirá las fechas, así que se elimina. FIELDS crea uno nuevo.</translation>
  </message>
  <message>
   <source>fine image</source>
   <translation>imagen fina</translation>
  </message>
  <message>
   <source>folders, files or addresses</source>
   <translation>carpetas, archivos o direcciones</translation>
  </message>
  <message>
   <source>for this product, choose {choices}</source>
   <translation>para este producto, elija {choices}</translation>
  </message>
  <message>
   <source>give a number from 1 to {count}, or one of {names}</source>
   <translation>indique un número de 1 a {count}, o uno de {names}</translation>
  </message>
  <message>
   <source>give a saved classifier or training polygons, not both</source>
   <translation>indique un clasificador guardado o polígonos de entrenamiento, no ambos</translation>
  </message>
  <message>
   <source>give at most {count:g}, with a decimal point</source>
   <translation>indique como máximo {count:g}, con punto decimal</translation>
  </message>
  <message>
   <source>give it in the arrays' own coordinates, with no CRS</source>
   <translation>dela en las coordenadas de las propias matrices, sin SRC</translation>
  </message>
  <message>
   <source>give one date for each of the {count} layers, or for each band, written as 2020-03-08</source>
   <translation>indique una fecha para cada una de las {count} capas, o para cada banda, escrita como 2020-03-08</translation>
  </message>
  <message>
   <source>give one value, or one for each of the {count} bands</source>
   <translation>indique un valor, o uno para cada una de las {count} bandas</translation>
  </message>
  <message>
   <source>give these or FINE_PRODUCT, not both</source>
   <translation>indique estas o FINE_PRODUCT, no ambos</translation>
  </message>
  <message>
   <source>give this output, or one of the others</source>
   <translation>indique esta salida o alguna de las otras</translation>
  </message>
  <message>
   <source>give two numbers, east and north, such as 0.3,-0.1</source>
   <translation>indique dos números, este y norte, como 0.3,-0.1</translation>
  </message>
  <message>
   <source>give two numbers, elevation and then azimuth, such as 26.2,159.5</source>
   <translation>indique dos números, elevación y luego acimut, como 26.2,159.5</translation>
  </message>
  <message>
   <source>give whole-number codes of at most {limit} classes, and 0 elsewhere</source>
   <translation>dé códigos enteros de {limit} clases como mucho, y 0 en el resto</translation>
  </message>
  <message>
   <source>gradient correlates the edges of overlapping bands. model fits the coarse bands from the fine image's classes. auto is gradient wherever bands overlap.</source>
   <translation>gradient correlaciona los bordes de las bandas que se solapan. model ajusta las bandas gruesas a partir de las clases de la imagen fina. auto es gradient donde las bandas se solapan.</translation>
  </message>
  <message>
   <source>gradient needs bands whose wavelengths are known to overlap; choose model</source>
   <translation>gradient necesita bandas cuyas longitudes de onda conste que se solapan; elija model</translation>
  </message>
  <message>
   <source>hard is one class a pixel. memberships is one band a class, summing to 1. features adds the image's principal components to those, and gives the most accurate result.</source>
   <translation>hard es una clase por píxel. memberships es una banda por clase, con suma 1. features les añade las componentes principales de la imagen y da el resultado más exacto.</translation>
  </message>
  <message>
   <source>how the bands' errors go together is unknown, so an index has none</source>
   <translation>no se sabe cómo se relacionan los errores de las bandas, así que un índice no lo tiene</translation>
  </message>
  <message>
   <source>int16 is compressed, and about a third of the size. Its scale and offset are in the file, so QGIS shows physical values, and the log states the rounding error. input stores the result as the coarse image was stored.</source>
   <translation>int16 se comprime y ocupa cerca de un tercio. Su escala y su desplazamiento van en el archivo, de modo que QGIS muestra valores físicos, y el registro indica el error de redondeo. input guarda el resultado tal como estaba guardada la imagen gruesa.</translation>
  </message>
  <message>
   <source>int16 is compressed, with its scale and offset in the file.</source>
   <translation>int16 va comprimido, con su escala y su desplazamiento en el archivo.</translation>
  </message>
  <message>
   <source>it brings its own classes; leave MODEL and TRAINING empty</source>
   <translation>trae sus propias clases; deje MODEL y TRAINING vacíos</translation>
  </message>
  <message>
   <source>it cannot be opened</source>
   <translation>no se puede abrir</translation>
  </message>
  <message>
   <source>it cannot be reached</source>
   <translation>no se puede contactar con él</translation>
  </message>
  <message>
   <source>it declares a document type or entities</source>
   <translation>declara un tipo de documento o entidades</translation>
  </message>
  <message>
   <source>it does not describe itself as one</source>
   <translation>no se describe como tal</translation>
  </message>
  <message>
   <source>it ends inside {group}</source>
   <translation>termina dentro de {group}</translation>
  </message>
  <message>
   <source>it has been clipped or warped since</source>
   <translation>se ha recortado o reproyectado después</translation>
  </message>
  <message>
   <source>it has no columns named lon and lat, or x and y</source>
   <translation>no tiene columnas llamadas lon y lat, o x e y</translation>
  </message>
  <message>
   <source>it has no curve near {centre:g} nm, for band “{name}”; give that sensor's curves</source>
   <translation>no tiene ninguna curva cerca de {centre:g} nm, para la banda «{name}»; indique las curvas de ese sensor</translation>
  </message>
  <message>
   <source>it has no workers</source>
   <translation>no tiene trabajadores</translation>
  </message>
  <message>
   <source>it has no {key}</source>
   <translation>no tiene {key}</translation>
  </message>
  <message>
   <source>it has none</source>
   <translation>no tiene ninguna</translation>
  </message>
  <message>
   <source>it has {curves} curves, and “{layer}” has {count} bands without wavelengths; keep one curve for each band, in order</source>
   <translation>tiene {curves} curvas, y «{layer}» tiene {count} bandas sin longitud de onda; deje una curva por banda, en orden</translation>
  </message>
  <message>
   <source>it has {names}, and no name there is that of a known sensor's band or metadata</source>
   <translation>contiene {names}, y ningún nombre es el de una banda o unos metadatos de un sensor conocido</translation>
  </message>
  <message>
   <source>it holds points or lines</source>
   <translation>contiene puntos o líneas</translation>
  </message>
  <message>
   <source>it holds several swaths; give one file of the one that you want</source>
   <translation>contiene varias pasadas; dé un archivo de la que quiera</translation>
  </message>
  <message>
   <source>it is empty</source>
   <translation>está vacío</translation>
  </message>
  <message>
   <source>it is marked as a bad band, and stays empty</source>
   <translation>está marcada como banda defectuosa, y queda vacía</translation>
  </message>
  <message>
   <source>it is no raster</source>
   <translation>no es un ráster</translation>
  </message>
  <message>
   <source>it is none of the bands of {sensor} that are sharpened</source>
   <translation>no es ninguna de las bandas de {sensor} que se afinan</translation>
  </message>
  <message>
   <source>it is not a file</source>
   <translation>no es un archivo</translation>
  </message>
  <message>
   <source>it is not a layer of points</source>
   <translation>no es una capa de puntos</translation>
  </message>
  <message>
   <source>it is not clear which column holds the values</source>
   <translation>no está claro qué columna contiene los valores</translation>
  </message>
  <message>
   <source>it is read-only</source>
   <translation>es de solo lectura</translation>
  </message>
  <message>
   <source>it is the output of {other}</source>
   <translation>es la salida de {other}</translation>
  </message>
  <message>
   <source>it is too large</source>
   <translation>es demasiado grande</translation>
  </message>
  <message>
   <source>it is too large for a text file</source>
   <translation>es demasiado grande para ser un archivo de texto</translation>
  </message>
  <message>
   <source>it lies before the first day</source>
   <translation>es anterior al primer día</translation>
  </message>
  <message>
   <source>it lies outside “{layer}”</source>
   <translation>queda fuera de «{layer}»</translation>
  </message>
  <message>
   <source>it must be greater than the lower bound</source>
   <translation>debe ser mayor que el límite inferior</translation>
  </message>
  <message>
   <source>it names over {limit} classes</source>
   <translation>nombra más de {limit} clases</translation>
  </message>
  <message>
   <source>it needs FILL_GAPS; turn that on, or leave this empty</source>
   <translation>necesita FILL_GAPS; actívelo o deje esto vacío</translation>
  </message>
  <message>
   <source>it needs bands near {wanted} nm, and “{layer}” has {names}; a scene table from mmt:inspect can state their wavelengths</source>
   <translation>necesita bandas cerca de {wanted} nm, y «{layer}» tiene {names}; una tabla de escenas de mmt:inspect puede indicar sus longitudes de onda</translation>
  </message>
  <message>
   <source>it needs three control points that are not in a line</source>
   <translation>necesita tres puntos de control que no estén alineados</translation>
  </message>
  <message>
   <source>it needs what stage 2 learned of the fine image; give your array as dataclasses.replace(contributions, values=array)</source>
   <translation>necesita lo que la etapa 2 aprendió de la imagen fina; dé su matriz como dataclasses.replace(contributions, values=array)</translation>
  </message>
  <message>
   <source>it needs x and y coordinates; slice plain arrays yourself</source>
   <translation>necesita coordenadas x e y; recorte usted las matrices simples</translation>
  </message>
  <message>
   <source>it or its workers were lost</source>
   <translation>se perdió la conexión con él o con sus trabajadores</translation>
  </message>
  <message>
   <source>it was fitted to {saved} bands, but “{layer}” has {count}; select the same bands</source>
   <translation>se ajustó con {saved} bandas, pero «{layer}» tiene {count}; seleccione las mismas bandas</translation>
  </message>
  <message>
   <source>it was made for coarse layers of {saved} pixel sizes, but these have {given}</source>
   <translation>se hizo para capas gruesas de {saved} tamaños de píxel, pero estas tienen {given}</translation>
  </message>
  <message>
   <source>it was made for the bands {saved}, but “{layer}” has {given}; give the same bands in the same order and units, or leave it empty</source>
   <translation>se hizo para las bandas {saved}, pero «{layer}» tiene {given}; dé las mismas bandas en el mismo orden y unidades, o déjelo vacío</translation>
  </message>
  <message>
   <source>it was made for {saved:.4g} fine pixels along a coarse one, but “{layer}” has {given:.4g}; give images of the same pixel sizes, or leave it empty</source>
   <translation>se hizo para {saved:.4g} píxeles finos a lo largo de uno grueso, pero «{layer}» tiene {given:.4g}; dé imágenes con los mismos tamaños de píxel, o déjelo vacío</translation>
  </message>
  <message>
   <source>it would clip all of “{layer}”, which runs from about {low:.4g} to {high:.4g}; give it in those units</source>
   <translation>recortaría todo «{layer}», que va de unos {low:.4g} a {high:.4g}; delo en esas unidades</translation>
  </message>
  <message>
   <source>its bands are not memberships that sum to 1</source>
   <translation>sus bandas no son pertenencias que sumen 1</translation>
  </message>
  <message>
   <source>its bands have no names</source>
   <translation>sus bandas no tienen nombre</translation>
  </message>
  <message>
   <source>its description is damaged</source>
   <translation>su descripción está dañada</translation>
  </message>
  <message>
   <source>its detector failed in April 2008</source>
   <translation>su detector falló en abril de 2008</translation>
  </message>
  <message>
   <source>its longitudes and latitudes are unusable</source>
   <translation>sus longitudes y latitudes son inservibles</translation>
  </message>
  <message>
   <source>its name differs only in case from “{other}”</source>
   <translation>su nombre solo difiere de «{other}» en las mayúsculas</translation>
  </message>
  <message>
   <source>its number of bands is not that of its metadata</source>
   <translation>su número de bandas no es el de sus metadatos</translation>
  </message>
  <message>
   <source>its pixel size is zero</source>
   <translation>su tamaño de píxel es cero</translation>
  </message>
  <message>
   <source>its product has no use for it</source>
   <translation>su producto no lo utiliza</translation>
  </message>
  <message>
   <source>its quantification value or offsets are missing</source>
   <translation>faltan su valor de cuantificación o sus desplazamientos radiométricos</translation>
  </message>
  <message>
   <source>its size does not fit its corners</source>
   <translation>su tamaño no concuerda con sus esquinas</translation>
  </message>
  <message>
   <source>its spectra share no wavelengths with “{layer}”; check their unit</source>
   <translation>sus espectros no comparten longitudes de onda con «{layer}»; compruebe su unidad</translation>
  </message>
  <message>
   <source>its values are not those of {kind}</source>
   <translation>sus valores no son los de {kind}</translation>
  </message>
  <message>
   <source>its values are not whole numbers, or there are over {limit} of them</source>
   <translation>sus valores no son enteros, o hay más de {limit}</translation>
  </message>
  <message>
   <source>its {count} spectra cannot be told apart in {bands} bands; keep 2 to {most} that are not mixtures of each other</source>
   <translation>sus {count} espectros no se pueden distinguir con {bands} bandas; deje de 2 a {most} que no sean mezclas unos de otros</translation>
  </message>
  <message>
   <source>k1 and k2 go together</source>
   <translation>k1 y k2 van juntos</translation>
  </message>
  <message>
   <source>line {number}</source>
   <translation>línea {number}</translation>
  </message>
  <message>
   <source>lowpass smoothly adds back what the result, seen through the PSF, lacks of the coarse image. exact also makes the mean over every coarse pixel equal its value. auto is lowpass less the noise for the adaptive method, and none for the others.</source>
   <translation>lowpass devuelve suavemente lo que al resultado, visto a través de la PSF, le falta de la imagen gruesa. exact hace además que la media en cada píxel grueso sea igual a su valor. auto es lowpass sin el ruido para el método adaptive, y nada para los demás.</translation>
  </message>
  <message>
   <source>much of “{layer}” is negative, which the bound of 0 would destroy; choose the weighted method with a lower bound of its own, or another method</source>
   <translation>gran parte de «{layer}» es negativa, y el límite de 0 la destruiría; elija el método weighted con un límite inferior propio, u otro método</translation>
  </message>
  <message>
   <source>neither its name nor its bands' ({names}) are those of a sensor</source>
   <translation>ni su nombre ni los de sus bandas ({names}) son los de un sensor</translation>
  </message>
  <message>
   <source>no CRS</source>
   <translation>sin SRC</translation>
  </message>
  <message>
   <source>no coarse date is that clear; lower it, or add dates</source>
   <translation>ninguna fecha gruesa está tan despejada; redúzcala o añada fechas</translation>
  </message>
  <message>
   <source>no known product has a file of this name</source>
   <translation>ningún producto conocido tiene un archivo con este nombre</translation>
  </message>
  <message>
   <source>no measurement of “{layer}” is of a day with a usable coarse image, or within an hour of it where both have a time (UTC); check its dates</source>
   <translation>ninguna medición de «{layer}» es de un día con imagen gruesa utilizable, ni dista menos de una hora de ella cuando ambas tienen hora (UTC); revise sus fechas</translation>
  </message>
  <message>
   <source>no pixels came back</source>
   <translation>no se obtuvo ningún píxel</translation>
  </message>
  <message>
   <source>no point has both a place and a value</source>
   <translation>ningún punto tiene a la vez posición y valor</translation>
  </message>
  <message>
   <source>no point of “{layer}” lies on the images ({place}); check its coordinates and CRS</source>
   <translation>ningún punto de «{layer}» cae sobre las imágenes ({place}); compruebe sus coordenadas y su SRC</translation>
  </message>
  <message>
   <source>no polygon of “{layer}” lies on the series; check its place and CRS</source>
   <translation>ningún polígono de «{layer}» cae sobre la serie; revise su ubicación y su SRC</translation>
  </message>
  <message>
   <source>no sensor's band is named so; as its file declares</source>
   <translation>ninguna banda de un sensor se llama así; como declara su archivo</translation>
  </message>
  <message>
   <source>no such file</source>
   <translation>no existe el archivo</translation>
  </message>
  <message>
   <source>no usable download is of these days; check START and END</source>
   <translation>ninguna descarga utilizable es de estos días; revise START y END</translation>
  </message>
  <message>
   <source>no usable download was found for these days and this ground; check the folder, START, END, EXTENT and CLIP</source>
   <translation>no se halló ninguna descarga utilizable para estos días y este terreno; revise la carpeta, START, END, EXTENT y CLIP</translation>
  </message>
  <message>
   <source>nothing came back</source>
   <translation>no llegó nada</translation>
  </message>
  <message>
   <source>numbers with a decimal point, separated by commas</source>
   <translation>números con punto decimal, separados por comas</translation>
  </message>
  <message>
   <source>one band</source>
   <translation>una banda</translation>
  </message>
  <message>
   <source>one of their files is missing</source>
   <translation>falta uno de sus archivos</translation>
  </message>
  <message>
   <source>one of {choices}</source>
   <translation>uno de {choices}</translation>
  </message>
  <message>
   <source>one or more rasters</source>
   <translation>uno o más rásteres</translation>
  </message>
  <message>
   <source>only a mean or a sum has one; leave it empty</source>
   <translation>solo lo tienen una media o una suma; déjelo vacío</translation>
  </message>
  <message>
   <source>only forest learns from training polygons; choose it or auto</source>
   <translation>solo forest aprende de polígonos de entrenamiento; elíjalo, o auto</translation>
  </message>
  <message>
   <source>original</source>
   <translation>original</translation>
  </message>
  <message>
   <source>periods need dates; enter them here</source>
   <translation>los periodos necesitan fechas; introdúzcalas aquí</translation>
  </message>
  <message>
   <source>point {number}</source>
   <translation>punto {number}</translation>
  </message>
  <message>
   <source>points or a CSV</source>
   <translation>puntos o un CSV</translation>
  </message>
  <message>
   <source>polygons</source>
   <translation>polígonos</translation>
  </message>
  <message>
   <source>radiance mixes an image in kelvin as a sensor does, by Planck's law at each band's wavelength (11 µm if it has none). The result is in kelvin again.</source>
   <translation>radiance mezcla una imagen en kelvin como lo hace un sensor, por la ley de Planck en la longitud de onda de cada banda (11 µm si no tiene). El resultado vuelve a estar en kelvin.</translation>
  </message>
  <message>
   <source>reference</source>
   <translation>referencia</translation>
  </message>
  <message>
   <source>reflectance</source>
   <translation>reflectancia</translation>
  </message>
  <message>
   <source>result</source>
   <translation>resultado</translation>
  </message>
  <message>
   <source>row {row} of the same scene has another; give each time its own scene</source>
   <translation>la fila {row} de la misma escena tiene otra; dé a cada fecha su propia escena</translation>
  </message>
  <message>
   <source>row {row}, column {column}</source>
   <translation>fila {row}, columna {column}</translation>
  </message>
  <message>
   <source>scene table</source>
   <translation>tabla de escenas</translation>
  </message>
  <message>
   <source>sfim stays true to the coarse image, and sscn to the fine one. cnmf unmixes both.</source>
   <translation>sfim es fiel a la imagen gruesa, y sscn a la fina. cnmf desmezcla ambas.</translation>
  </message>
  <message>
   <source>sharpen gives them the detail of the fine band most like them, and resample gives them none; cnmf sharpens them in either case. nodata leaves them empty.</source>
   <translation>sharpen les da el detalle de la banda fina más parecida, y resample ninguno; cnmf las afina en ambos casos. nodata las deja vacías.</translation>
  </message>
  <message>
   <source>sharpened</source>
   <translation>afinada</translation>
  </message>
  <message>
   <source>shift changes only the georeference. affine and local resample the image; local follows the tie points, and the affine fit where there are none.</source>
   <translation>shift solo cambia la georreferencia. affine y local remuestrean la imagen; local sigue los puntos de enlace, y el ajuste afín donde no los hay.</translation>
  </message>
  <message>
   <source>simulated</source>
   <translation>simulada</translation>
  </message>
  <message>
   <source>softened</source>
   <translation>suavizado</translation>
  </message>
  <message>
   <source>surface temperature</source>
   <translation>temperatura de superficie</translation>
  </message>
  <message>
   <source>taken</source>
   <translation>fijó</translation>
  </message>
  <message>
   <source>temperature</source>
   <translation>temperatura</translation>
  </message>
  <message>
   <source>text</source>
   <translation>texto</translation>
  </message>
  <message>
   <source>that makes {count} trials, and the limit is {limit}; try fewer values</source>
   <translation>eso supone {count} ensayos, y el límite es {limit}; pruebe menos valores</translation>
  </message>
  <message>
   <source>that of the coarse image</source>
   <translation>la de la imagen gruesa</translation>
  </message>
  <message>
   <source>the band's name is missing</source>
   <translation>falta el nombre de la banda</translation>
  </message>
  <message>
   <source>the coarse dates near them changed</source>
   <translation>han cambiado las fechas gruesas cercanas</translation>
  </message>
  <message>
   <source>the coarse image alone</source>
   <translation>solo la imagen gruesa</translation>
  </message>
  <message>
   <source>the coarse image predicted</source>
   <translation>la imagen gruesa predicha</translation>
  </message>
  <message>
   <source>the dates differ in their unit: {names}; convert them to one</source>
   <translation>las fechas difieren en su unidad: {names}; conviértalas a una sola</translation>
  </message>
  <message>
   <source>the day</source>
   <translation>el día</translation>
  </message>
  <message>
   <source>the disk is too full: {needed:,.0f} MB are needed, {free:,.0f} MB are free</source>
   <translation>el disco está demasiado lleno: hacen falta {needed:,.0f} MB y hay {free:,.0f} MB libres</translation>
  </message>
  <message>
   <source>the file has {count} bands, so say which one has this {column}</source>
   <translation>el archivo tiene {count} bandas, así que indique cuál tiene este valor de {column}</translation>
  </message>
  <message>
   <source>the fine dates near them changed</source>
   <translation>han cambiado las fechas finas cercanas</translation>
  </message>
  <message>
   <source>the fine image from other dates or bands</source>
   <translation>la imagen fina de otras fechas o bandas</translation>
  </message>
  <message>
   <source>the forest classifier needs training polygons</source>
   <translation>el clasificador forest necesita polígonos de entrenamiento</translation>
  </message>
  <message>
   <source>the images have no georeference; georeference them first</source>
   <translation>las imágenes no tienen georreferencia; georreferéncielas primero</translation>
  </message>
  <message>
   <source>the library's values are about {library:.3g} and those of “{layer}” about {image:.3g}, so their units differ; enter the factor between them</source>
   <translation>los valores de la biblioteca rondan {library:.3g} y los de «{layer}» {image:.3g}, así que sus unidades difieren; introduzca el factor entre ellas</translation>
  </message>
  <message>
   <source>the night</source>
   <translation>la noche</translation>
  </message>
  <message>
   <source>the series is in {unit}; give it in that unit</source>
   <translation>la serie está en {unit}; indíquelo en esa unidad</translation>
  </message>
  <message>
   <source>the settings, the area or the plugin's version changed</source>
   <translation>han cambiado los ajustes, el área o la versión del complemento</translation>
  </message>
  <message>
   <source>the shared fit is new</source>
   <translation>el ajuste compartido es nuevo</translation>
  </message>
  <message>
   <source>the spectra of “{layer}” can tell at most {most} apart; ask for fewer</source>
   <translation>los espectros de «{layer}» permiten distinguir como máximo {most}; pida menos</translation>
  </message>
  <message>
   <source>the table states this scale</source>
   <translation>la tabla indica esta escala</translation>
  </message>
  <message>
   <source>the values of “{layer}” are far from those that it was made for; give an image in the same units, or leave it empty</source>
   <translation>los valores de «{layer}» están lejos de aquellos para los que se hizo; dé una imagen en las mismas unidades, o déjelo vacío</translation>
  </message>
  <message>
   <source>the {method} method allows no bound below 0; choose weighted</source>
   <translation>el método {method} no admite un límite inferior a 0; elija weighted</translation>
  </message>
  <message>
   <source>the {method} method has none for these classes; leave it empty, and take the standard error from stage 4</source>
   <translation>el método {method} no los tiene para estas clases; déjelo vacío y tome el error estándar de la etapa 4</translation>
  </message>
  <message>
   <source>their own coarse image changed</source>
   <translation>ha cambiado su propia imagen gruesa</translation>
  </message>
  <message>
   <source>there are two of that name</source>
   <translation>hay dos con ese nombre</translation>
  </message>
  <message>
   <source>there are wavelengths but no values</source>
   <translation>hay longitudes de onda pero no valores</translation>
  </message>
  <message>
   <source>there is nothing to compare with; give a reference or the coarse image</source>
   <translation>no hay nada con que comparar; indique una referencia o la imagen gruesa</translation>
  </message>
  <message>
   <source>these downloads have no finer bands of their own; give HLS, Landsat or Sentinel-2 here</source>
   <translation>estas descargas no tienen bandas más finas propias; indique aquí HLS, Landsat o Sentinel-2</translation>
  </message>
  <message>
   <source>these features hold only one class; use hard classes, or the default method</source>
   <translation>estos rasgos contienen una sola clase; use clases duras o el método predeterminado</translation>
  </message>
  <message>
   <source>these signals do not hold the coarse image that it needs; unmix them again</source>
   <translation>estas señales no contienen la imagen gruesa que necesita; desmézclelas de nuevo</translation>
  </message>
  <message>
   <source>this GDAL has no {name} driver</source>
   <translation>este GDAL no tiene el controlador {name}</translation>
  </message>
  <message>
   <source>this scale gives plausible values</source>
   <translation>esta escala da valores plausibles</translation>
  </message>
  <message>
   <source>true or false</source>
   <translation>true o false</translation>
  </message>
  <message>
   <source>unknown</source>
   <translation>desconocido</translation>
  </message>
  <message>
   <source>unknown format</source>
   <translation>formato desconocido</translation>
  </message>
  <message>
   <source>values of about {level:g}</source>
   <translation>valores de alrededor de {level:g}</translation>
  </message>
  <message>
   <source>wavenumbers are not read; convert them to nanometres</source>
   <translation>los números de onda no se leen; conviértalos a nanómetros</translation>
  </message>
  <message>
   <source>write the day as 2024-04-01</source>
   <translation>escriba el día como 2024-04-01</translation>
  </message>
  <message>
   <source>xmin,xmax,ymin,ymax [CRS]</source>
   <translation>xmin,xmax,ymin,ymax [SRC]</translation>
  </message>
  <message>
   <source>{answer}: with a fine date left out, the RMSE is {0}. The nearest other fine image gives {1}, and the resampled coarse image {2}.</source>
   <translation>{answer}: al excluir una fecha fina, el RMSE es {0}. La otra imagen fina más próxima da {1}, y la imagen gruesa remuestreada {2}.</translation>
  </message>
  <message>
   <source>{count} bands</source>
   <translation>{count} bandas</translation>
  </message>
  <message>
   <source>{count} bands have no wavelength. They come last in the hybrid image.</source>
   <translation>{count} bandas no tienen longitud de onda. Van al final de la imagen híbrida.</translation>
  </message>
  <message>
   <source>{count} bands of “{layer}” lie outside the library's spectra, and are not used.</source>
   <translation>{count} bandas de «{layer}» quedan fuera de los espectros de la biblioteca, y no se usan.</translation>
  </message>
  <message>
   <source>{count} classes</source>
   <translation>{count} clases</translation>
  </message>
  <message>
   <source>{count} classes predict this pair about as well as {usual}, and are used.</source>
   <translation>{count} clases predicen este par casi tan bien como {usual}, y son las que se usan.</translation>
  </message>
  <message>
   <source>{count} dates are already done, and are kept.</source>
   <translation>{count} fechas ya están hechas, y se conservan.</translation>
  </message>
  <message>
   <source>{count} dates were predicted from {fine} fine ones.</source>
   <translation>Se predijeron {count} fechas a partir de {fine} finas.</translation>
  </message>
  <message>
   <source>{count} dates will be made again, because {reason}: {dates}.</source>
   <translation>Se reharán {count} fechas, porque {reason}: {dates}.</translation>
  </message>
  <message>
   <source>{count} dates will be removed, since these inputs and settings no longer give them: {dates}.</source>
   <translation>Se eliminarán {count} fechas, porque estas entradas y ajustes ya no las producen: {dates}.</translation>
  </message>
  <message>
   <source>{count} finished dates have no input in this run, and stay as they are: {dates}.</source>
   <translation>{count} fechas terminadas no tienen entrada en esta ejecución y se quedan como están: {dates}.</translation>
  </message>
  <message>
   <source>{count} layers show different ground, and are joined as tiles of “{layer}”.</source>
   <translation>{count} capas muestran terrenos distintos, y se unen como teselas de «{layer}».</translation>
  </message>
  <message>
   <source>{count} measurements have no coarse image of their time.</source>
   <translation>{count} mediciones no tienen imagen gruesa de su momento.</translation>
  </message>
  <message>
   <source>{count} new dates will be made: {dates}.</source>
   <translation>Se crearán {count} fechas nuevas: {dates}.</translation>
  </message>
  <message>
   <source>{count} of the points lie outside the images.</source>
   <translation>{count} de los puntos quedan fuera de las imágenes.</translation>
  </message>
  <message>
   <source>{count} of them borrow the detail of the fine band most like them; the rest are only resampled.</source>
   <translation>{count} de ellas toman el detalle de la banda fina más parecida; el resto solo se remuestrea.</translation>
  </message>
  <message>
   <source>{count} soft classes</source>
   <translation>{count} clases suaves</translation>
  </message>
  <message>
   <source>{count} soft classes and the principal components</source>
   <translation>{count} clases suaves y las componentes principales</translation>
  </message>
  <message>
   <source>{crs} is not a known CRS. Give an EPSG code or WKT.</source>
   <translation>{crs} no es un SRC conocido. Indique un código EPSG o WKT.</translation>
  </message>
  <message>
   <source>{date}: done; {share:.0%} cloud or gap. From {fine}, which explain {quality:.0%} of its detail.</source>
   <translation>{date}: hecho; {share:.0%} de nubes o huecos. A partir de {fine}, que explican el {quality:.0%} de su detalle.</translation>
  </message>
  <message>
   <source>{date}: {share:.0%} cloud or gap</source>
   <translation>{date}: {share:.0%} de nubes o huecos</translation>
  </message>
  <message>
   <source>{default} tunes itself and is the most accurate. The published ones are {others}.</source>
   <translation>{default} se ajusta solo y es el más exacto. Los publicados son {others}.</translation>
  </message>
  <message>
   <source>{error} The old files are unchanged, and the results are kept as: {paths}.</source>
   <translation>{error} Los archivos antiguos no han cambiado, y los resultados se guardan como: {paths}.</translation>
  </message>
  <message>
   <source>{found} minus {expected}, in {band}.</source>
   <translation>{found} menos {expected}, en {band}.</translation>
  </message>
  <message>
   <source>{host} does not have “{layer}” (HTTP {status}). Check the address.</source>
   <translation>{host} no tiene «{layer}» (HTTP {status}). Compruebe la dirección.</translation>
  </message>
  <message>
   <source>{host} has too many requests to send “{layer}” (HTTP {status}). Try again later, or with fewer threads.</source>
   <translation>{host} tiene demasiadas peticiones para enviar «{layer}» (HTTP {status}). Inténtelo más tarde, o con menos hilos.</translation>
  </message>
  <message>
   <source>{host} leads to a web page or a log-in, not to “{layer}”. Give the file's own address, and your credentials for it, such as in a .netrc file.</source>
   <translation>{host} lleva a una página web o a un inicio de sesión, no a «{layer}». Indique la dirección del propio archivo y sus credenciales, por ejemplo en un archivo .netrc.</translation>
  </message>
  <message>
   <source>{host} refuses access to “{layer}” (HTTP {status}). Check your AWS credentials. If the bucket charges its readers and you agree to pay, set AWS_REQUEST_PAYER=requester.</source>
   <translation>{host} niega el acceso a «{layer}» (HTTP {status}). Revise sus credenciales de AWS. Si el bucket cobra a sus lectores y acepta pagar, defina AWS_REQUEST_PAYER=requester.</translation>
  </message>
  <message>
   <source>{host} refuses access to “{layer}” (HTTP {status}). Check your GDAL credentials, or sign the address again if it has expired.</source>
   <translation>{host} deniega el acceso a «{layer}» (HTTP {status}). Compruebe sus credenciales de GDAL, o vuelva a firmar la dirección si ha caducado.</translation>
  </message>
  <message>
   <source>{job} has no option {names}.</source>
   <translation>{job} no tiene la opción {names}.</translation>
  </message>
  <message>
   <source>{job} has no option {name}: {reason}.</source>
   <translation>{job} no tiene la opción {name}: {reason}.</translation>
  </message>
  <message>
   <source>{key} is “{value}”, not a number</source>
   <translation>{key} es «{value}», no un número</translation>
  </message>
  <message>
   <source>{low:g} or more</source>
   <translation>{low:g} o más</translation>
  </message>
  <message>
   <source>{low:g} to {high:g}</source>
   <translation>de {low:g} a {high:g}</translation>
  </message>
  <message>
   <source>{name} ranks first, with both images made {ratio} times coarser and the coarse image as the truth. Gains at that scale flatter, so do not quote them.</source>
   <translation>{name} queda en primer lugar, con ambas imágenes {ratio} veces más gruesas y la gruesa como referencia. Las mejoras a esa escala son optimistas, así que no las cite.</translation>
  </message>
  <message>
   <source>{product} has no bands that can be the fine image. Give a Sentinel-2 or Landsat product.</source>
   <translation>{product} no tiene bandas que puedan ser la imagen fina. Indique un producto de Sentinel-2 o Landsat.</translation>
  </message>
  <message>
   <source>{product} has only fine bands here. Download its coarser ones too, if it has any; or give it as FINE_PRODUCT to a coarser product.</source>
   <translation>{product} solo tiene aquí bandas finas. Descargue también las más gruesas, si las tiene; o indíquelo como FINE_PRODUCT de un producto más grueso.</translation>
  </message>
  <message>
   <source>{product} is a copy of another</source>
   <translation>{product} es una copia de otro</translation>
  </message>
  <message>
   <source>{product} is described here, but none of its band files was found: {names}. Put them beside its metadata, or if they have other names, describe them with mmt:inspect.</source>
   <translation>Aquí se describe {product}, pero no se encontró ninguno de sus archivos de bandas: {names}. Póngalos junto a sus metadatos o, si tienen otros nombres, descríbalos con mmt:inspect.</translation>
  </message>
  <message>
   <source>{product} lacks the bands to sharpen. Download {names} too, into the same folder.</source>
   <translation>A {product} le faltan las bandas que afinar. Descargue también {names}, en la misma carpeta.</translation>
  </message>
  <message>
   <source>{product} lists these bands, but their files were not found: {names}</source>
   <translation>{product} enumera estas bandas, pero no se encontraron sus archivos: {names}</translation>
  </message>
  <message>
   <source>{product}: {bands} at {size:.3g} m</source>
   <translation>{product}: {bands} a {size:.3g} m</translation>
  </message>
  <message>
   <source>{sensor} has no fine bands here, only {names}; give a Sentinel-2 or Landsat product of the place</source>
   <translation>{sensor} no tiene aquí bandas finas, solo {names}; dé un producto Sentinel-2 o Landsat del lugar</translation>
  </message>
  <message>
   <source>{share:.0%} of the area has no data</source>
   <translation>El {share:.0%} del área no tiene datos</translation>
  </message>
  <message>
   <source>{share:.0%} of “{layer}” is masked as cloud or shadow by its own flags (MASK_CLOUDS).</source>
   <translation>El {share:.0%} de «{layer}» está enmascarado como nube o sombra según sus propios indicadores (MASK_CLOUDS).</translation>
  </message>
  <message>
   <source>{side}: {count} downloads of {sensor}, from {first:%Y-%m-%d} to {last:%Y-%m-%d}, with {bands}.</source>
   <translation>{side}: {count} descargas de {sensor}, del {first:%Y-%m-%d} al {last:%Y-%m-%d}, con {bands}.</translation>
  </message>
  <message>
   <source>{size:.4g} map units</source>
   <translation>{size:.4g} unidades del mapa</translation>
  </message>
  <message>
   <source>{statistic} needs several dates</source>
   <translation>{statistic} necesita varias fechas</translation>
  </message>
  <message>
   <source>{subject}: RMSE {rmse}, bias {bias:+.3g}, correlation {correlation:.4f}.</source>
   <translation>{subject}: RMSE {rmse}, sesgo {bias:+.3g}, correlación {correlation:.4f}.</translation>
  </message>
  <message>
   <source>{used} of {count} tie points agree. Shift at the centre: {east:+.3f} east and {north:+.3f} north; residual {residual:.3f} (in coarse pixels).</source>
   <translation>Concuerdan {used} de {count} puntos de enlace. Desplazamiento en el centro: {east:+.3f} al este y {north:+.3f} al norte; residuo {residual:.3f} (en píxeles gruesos).</translation>
  </message>
  <message>
   <source>{width} x {height} pixels of {size}</source>
   <translation>{width} x {height} píxeles de {size}</translation>
  </message>
  <message>
   <source>“contributions” must be (classes, rows, columns) on the pixels of “coarse”, and sum to 1 over the classes.</source>
   <translation>«contributions» debe ser (clases, filas, columnas) sobre los píxeles de «coarse», y sumar 1 entre las clases.</translation>
  </message>
  <message>
   <source>“ratio” must be positive: the CI pixels along one MI pixel.</source>
   <translation>«ratio» debe ser positivo: los píxeles de la CI a lo largo de uno de la MI.</translation>
  </message>
  <message>
   <source>“signals” has {count} classes, so “classes” must have as many codes or memberships. It has {found}.</source>
   <translation>«signals» tiene {count} clases, así que «classes» debe tener otros tantos códigos o pertenencias. Tiene {found}.</translation>
  </message>
  <message>
   <source>“signals” must be (classes, bands, rows, columns) or (classes, rows, columns).</source>
   <translation>«signals» debe ser (clases, bandas, filas, columnas) o (clases, filas, columnas).</translation>
  </message>
  <message>
   <source>“{0}” is in {ci} and “{1}” in {mi}, which is another CRS. Reproject “{0}” to the CRS of “{1}”, or call fuse on the files.</source>
   <translation>«{0}» está en {ci} y «{1}» en {mi}, que es otro SRC. Reproyecte «{0}» al SRC de «{1}», o llame a fuse con los archivos.</translation>
  </message>
  <message>
   <source>“{bare}” has no CRS. It is taken to have that of “{other}”.</source>
   <translation>«{bare}» no tiene SRC. Se supone que tiene el de «{other}».</translation>
  </message>
  <message>
   <source>“{cell}” has only one point</source>
   <translation>«{cell}» solo tiene un punto</translation>
  </message>
  <message>
   <source>“{cell}” is no date with a whole year and a clear order; write it as 2024-04-01</source>
   <translation>«{cell}» no es una fecha con el año completo y un orden claro; escríbala como 2024-04-01</translation>
  </message>
  <message>
   <source>“{cell}” is none of {choices}</source>
   <translation>«{cell}» no es ninguno de {choices}</translation>
  </message>
  <message>
   <source>“{cell}” is not a number like the others</source>
   <translation>«{cell}» no es un número como los demás</translation>
  </message>
  <message>
   <source>“{cell}” is not a wavelength in the unit of the others</source>
   <translation>«{cell}» no es una longitud de onda en la unidad de las demás</translation>
  </message>
  <message>
   <source>“{cell}” is out of range</source>
   <translation>«{cell}» está fuera de rango</translation>
  </message>
  <message>
   <source>“{ci}” explains too little of “{mi}” ({share:.0%}) to tell its PSF. Co-register them and mask clouds, or take the width from the sensor's specification.</source>
   <translation>«{ci}» explica demasiado poco de «{mi}» ({share:.0%}) para conocer su PSF. Corregístrelas y enmascare las nubes, o tome la anchura de la especificación del sensor.</translation>
  </message>
  <message>
   <source>“{contributions}” was made for another coarse image: its grid or bands are not those of “{mi}”. Run mmt:contributions with this image.</source>
   <translation>«{contributions}» se hizo para otra imagen gruesa: su malla o sus bandas no son las de «{mi}». Ejecute mmt:contributions con esta imagen.</translation>
  </message>
  <message>
   <source>“{file}” cannot be matched to the {count} bands of “{layer}”. Give both wavelengths, or give the file a column “band” with one row for each band.</source>
   <translation>«{file}» no se puede emparejar con las {count} bandas de «{layer}». Dé longitudes de onda a ambos, o dé al archivo una columna «band» con una fila por banda.</translation>
  </message>
  <message>
   <source>“{file}” cannot be read ({cause}). Check the path.</source>
   <translation>No se puede leer «{file}» ({cause}). Compruebe la ruta.</translation>
  </message>
  <message>
   <source>“{file}” cannot be read as text. Check the path.</source>
   <translation>No se puede leer «{file}» como texto. Compruebe la ruta.</translation>
  </message>
  <message>
   <source>“{file}” does not match its header. Save the library again, or give it as CSV.</source>
   <translation>«{file}» no coincide con su cabecera. Guarde de nuevo la biblioteca, o indíquela como CSV.</translation>
  </message>
  <message>
   <source>“{file}” does not state the gains of its visible and shortwave bands. Normal gain is assumed, so their radiance may be off by a factor. Temperatures are not affected.</source>
   <translation>«{file}» no indica las ganancias de sus bandas visibles y de onda corta. Se supone la ganancia normal, así que su radiancia puede errar por un factor. Las temperaturas no se ven afectadas.</translation>
  </message>
  <message>
   <source>“{file}” gives no time for “{layer}”. Fill in its time column.</source>
   <translation>«{file}» no da la fecha de «{layer}». Rellene su columna time.</translation>
  </message>
  <message>
   <source>“{file}” has no row whose role is data. Give some bands that role.</source>
   <translation>«{file}» no tiene ninguna fila cuyo role sea data. Dé ese valor a algunas bandas.</translation>
  </message>
  <message>
   <source>“{file}” has no such bands, or their files are not beside it; leave this output empty</source>
   <translation>«{file}» no tiene esas bandas, o sus archivos no están junto a él; deje vacía esta salida</translation>
  </message>
  <message>
   <source>“{file}” has no {layer} layer. Download it too, or change NIGHT.</source>
   <translation>«{file}» no tiene la capa {layer}. Descárguela también o cambie NIGHT.</translation>
  </message>
  <message>
   <source>“{file}” holds no spectra. Give a column of wavelengths, and a named column for each spectrum.</source>
   <translation>«{file}» no contiene espectros. Ponga una columna de longitudes de onda y una columna con nombre por espectro.</translation>
  </message>
  <message>
   <source>“{file}” is HDF4, which this build of GDAL cannot read. Download the product as GeoTIFFs instead, from NASA's AppEEARS or Earthdata Search.</source>
   <translation>«{file}» es HDF4, que esta versión de GDAL no puede leer. Descargue el producto como GeoTIFF desde AppEEARS o Earthdata Search, de la NASA.</translation>
  </message>
  <message>
   <source>“{file}” is SLSTR's Level 1, which has no surface temperature. Download the SL_2_LST product of the same pass.</source>
   <translation>«{file}» es el nivel 1 de SLSTR, que no tiene temperatura superficial. Descargue el producto SL_2_LST de la misma pasada.</translation>
  </message>
  <message>
   <source>“{file}” is a night scene, so it has no reflectance to sharpen with. Use a day scene.</source>
   <translation>«{file}» es una escena nocturna, así que no tiene reflectancia con que afinar. Use una escena diurna.</translation>
  </message>
  <message>
   <source>“{file}” is damaged or incomplete ({cause}). Download the product again.</source>
   <translation>«{file}» está dañado o incompleto ({cause}). Descargue de nuevo el producto.</translation>
  </message>
  <message>
   <source>“{file}” is from {sensor}, but holds none of the layers that can be sharpened. It has {found}, and those are {names}. Download them, or if it has them under other names, describe it with mmt:inspect.</source>
   <translation>«{file}» es de {sensor}, pero no contiene ninguna de las capas que se pueden afinar. Tiene {found}, y esas son {names}. Descárguelas o, si las tiene con otros nombres, descríbalo con mmt:inspect.</translation>
  </message>
  <message>
   <source>“{file}” is from {sensor}, but its metadata file ({metadata}) is missing from its folder, so its numbers cannot be calibrated. Download that too, or state their scale in the table of mmt:inspect.</source>
   <translation>«{file}» es de {sensor}, pero en su carpeta falta su archivo de metadatos ({metadata}), así que sus números no se pueden calibrar. Descárguelo también, o indique su escala en la tabla de mmt:inspect.</translation>
  </message>
  <message>
   <source>“{file}” is from {spacecraft} {sensor}. Only TM, ETM+ and OLI/TIRS of Landsat 4 to 9 can be imported; give other band files to mmt:fuse directly.</source>
   <translation>«{file}» es de {spacecraft} {sensor}. Solo se pueden importar TM, ETM+ y OLI/TIRS de Landsat 4 a 9; dé otros archivos de banda directamente a mmt:fuse.</translation>
  </message>
  <message>
   <source>“{file}” is in an encoding that cannot be told. Save it as UTF-8.</source>
   <translation>No se puede determinar la codificación de «{file}». Guárdelo como UTF-8.</translation>
  </message>
  <message>
   <source>“{file}” is no STAC item whose id or platform names a known sensor. To say yourself what its files hold, run mmt:inspect on them.</source>
   <translation>«{file}» no es un elemento STAC cuyo id o plataforma nombre un sensor conocido. Para indicar usted qué contienen sus archivos, ejecute mmt:inspect con ellos.</translation>
  </message>
  <message>
   <source>“{file}” is no scene table: it has no column named path. mmt:inspect writes one.</source>
   <translation>«{file}» no es una tabla de escenas: no tiene una columna llamada path. mmt:inspect escribe una.</translation>
  </message>
  <message>
   <source>“{file}” is not a CSV table ({cause}). Save it as CSV.</source>
   <translation>«{file}» no es una tabla CSV ({cause}). Guárdelo como CSV.</translation>
  </message>
  <message>
   <source>“{file}” is not a saved classifier, or is damaged. Save it again with mmt:classify.</source>
   <translation>«{file}» no es un clasificador guardado, o está dañado. Guárdelo de nuevo con mmt:classify.</translation>
  </message>
  <message>
   <source>“{file}” is not a saved fit, or is damaged. Save it again with OUTPUT_FIT.</source>
   <translation>«{file}» no es un ajuste guardado, o está dañado. Guárdelo de nuevo con OUTPUT_FIT.</translation>
  </message>
  <message>
   <source>“{file}” is of level {level}. Download the {wanted} product of this scene.</source>
   <translation>«{file}» es de nivel {level}. Descargue el producto {wanted} de esta escena.</translation>
  </message>
  <message>
   <source>“{file}” is remote, but links to a local file. That is refused: use another catalogue, or a copy on this machine.</source>
   <translation>«{file}» es remoto, pero enlaza a un archivo local. Eso se rechaza: use otro catálogo, o una copia en este equipo.</translation>
  </message>
  <message>
   <source>“{file}” is skipped: it lacks {names}, which the other downloads have. Run again when it is complete.</source>
   <translation>Se omite «{file}»: le falta {names}, que las demás descargas sí tienen. Vuelva a ejecutar cuando esté completa.</translation>
  </message>
  <message>
   <source>“{file}” is skipped: {error}</source>
   <translation>Se omite «{file}»: {error}</translation>
  </message>
  <message>
   <source>“{file}” was delivered without a calibration for band {band}. Ask only for reflectance, or download the scene's Collection 2 version.</source>
   <translation>«{file}» se entregó sin calibración para la banda {band}. Pida solo la reflectancia o descargue la versión de la Colección 2 de la escena.</translation>
  </message>
  <message>
   <source>“{file}”, line {line}: {problem}. Correct the file.</source>
   <translation>«{file}», línea {line}: {problem}. Corrija el archivo.</translation>
  </message>
  <message>
   <source>“{file}”, row {row}, column {column}: {problem}. Correct the table.</source>
   <translation>«{file}», fila {row}, columna {column}: {problem}. Corrija la tabla.</translation>
  </message>
  <message>
   <source>“{first}” ({first_place}) and “{second}” ({second_place}) do not overlap. Check that they show the same place, and that each has the right CRS.</source>
   <translation>«{first}» ({first_place}) y «{second}» ({second_place}) no se solapan. Compruebe que muestran el mismo lugar y que cada una tiene el SRC correcto.</translation>
  </message>
  <message>
   <source>“{first}” and “{second}” differ in their number of bands, or in what those are. Give every date the same bands.</source>
   <translation>«{first}» y «{second}» difieren en su número de bandas, o en cuáles son. Dé a cada fecha las mismas bandas.</translation>
  </message>
  <message>
   <source>“{first}” and “{second}” differ in their number of bands. Select the same bands in both.</source>
   <translation>«{first}» y «{second}» difieren en su número de bandas. Seleccione las mismas bandas en ambas.</translation>
  </message>
  <message>
   <source>“{first}” and “{second}” have no georeference and differ in shape, so they cannot show the same ground. Crop them alike, or georeference them.</source>
   <translation>«{first}» y «{second}» no tienen georreferencia y difieren en forma, así que no pueden mostrar el mismo terreno. Recórtelas igual, o georreferéncielas.</translation>
  </message>
  <message>
   <source>“{first}” and “{second}” have no valid pixels in common. Check their no-data values, NODATA, the mask and the extent.</source>
   <translation>«{first}» y «{second}» no tienen píxeles válidos en común. Compruebe sus valores sin datos, NODATA, la máscara y la extensión.</translation>
  </message>
  <message>
   <source>“{layer}” cannot be opened as a raster ({cause}). Check the path, and that the file is whole.</source>
   <translation>No se puede abrir «{layer}» como ráster ({cause}). Compruebe la ruta y que el archivo está completo.</translation>
  </message>
  <message>
   <source>“{layer}” cannot be read ({cause}). The file is damaged or cut short: copy or download it again.</source>
   <translation>No se puede leer «{layer}» ({cause}). El archivo está dañado o truncado: cópielo o descárguelo de nuevo.</translation>
  </message>
  <message>
   <source>“{layer}” cannot be read from {host} ({cause}), even on further tries. Check the address and your connection, or try again later.</source>
   <translation>«{layer}» no puede leerse de {host} ({cause}), ni con más intentos. Compruebe la dirección y su conexión, o inténtelo más tarde.</translation>
  </message>
  <message>
   <source>“{layer}” cannot be used ({cause}). Give a layer of valid polygons with a CRS.</source>
   <translation>No se puede usar «{layer}» ({cause}). Indique una capa de polígonos válidos con SRC.</translation>
  </message>
  <message>
   <source>“{layer}” cannot be used ({cause}). Give points, or a CSV with places and values.</source>
   <translation>«{layer}» no se puede usar ({cause}). Indique puntos, o un CSV con posiciones y valores.</translation>
  </message>
  <message>
   <source>“{layer}” has MODIS's sinusoidal grid, but declares an ellipsoid, as Earth Engine's exports do. MODIS's sphere of 6371007.181 m is used instead.</source>
   <translation>«{layer}» tiene la malla sinusoidal de MODIS, pero declara un elipsoide, como las exportaciones de Earth Engine. Se usa la esfera de MODIS, de 6371007.181 m.</translation>
  </message>
  <message>
   <source>“{layer}” has a band marked as alpha that varies like data. It is used as data.</source>
   <translation>«{layer}» tiene una banda marcada como alfa que varía como los datos. Se usa como datos.</translation>
  </message>
  <message>
   <source>“{layer}” has a filter. Clear it, and set unwanted rows' role to skip.</source>
   <translation>«{layer}» tiene un filtro. Quítelo, y ponga skip en la columna role de las filas que no quiera.</translation>
  </message>
  <message>
   <source>“{layer}” has an undeclared fill of {values}, which is treated as no-data. If it is real data, turn DETECT_FILL off.</source>
   <translation>«{layer}» tiene un relleno no declarado de {values}, que se trata como sin datos. Si son datos reales, desactive DETECT_FILL.</translation>
  </message>
  <message>
   <source>“{layer}” has edits that are not saved. Save them, and run again.</source>
   <translation>«{layer}» tiene cambios sin guardar. Guárdelos y vuelva a ejecutar.</translation>
  </message>
  <message>
   <source>“{layer}” has fewer than two classes over the fine image. Check its CRS and the class field, or draw more polygons.</source>
   <translation>«{layer}» tiene menos de dos clases sobre la imagen fina. Compruebe su SRC y el campo de clase, o dibuje más polígonos.</translation>
  </message>
  <message>
   <source>“{layer}” has no band from {low:g} to {high:g} nm; give an image that has one</source>
   <translation>«{layer}» no tiene ninguna banda entre {low:g} y {high:g} nm; indique una imagen que la tenga</translation>
  </message>
  <message>
   <source>“{layer}” has no band {number}. Choose from 1 to {count}.</source>
   <translation>«{layer}» no tiene la banda {number}. Elija de 1 a {count}.</translation>
  </message>
  <message>
   <source>“{layer}” has no date in its metadata or its name; enter the dates here</source>
   <translation>«{layer}» no tiene fecha en sus metadatos ni en su nombre; introduzca aquí las fechas</translation>
  </message>
  <message>
   <source>“{layer}” has no field named date or time, which a series needs to find each measurement's image. Add one, written as 2024-04-01 or 2024-04-01T10:30 (UTC).</source>
   <translation>«{layer}» no tiene un campo llamado date o time, que una serie necesita para hallar la imagen de cada medición. Añada uno, escrito como 2024-04-01 o 2024-04-01T10:30 (UTC).</translation>
  </message>
  <message>
   <source>“{layer}” has no field “{field}”; choose one of {fields}</source>
   <translation>«{layer}» no tiene el campo «{field}»; elija uno de {fields}</translation>
  </message>
  <message>
   <source>“{layer}” has no valid pixels in the area being worked on. Check its no-data value, NODATA, the mask and the extent.</source>
   <translation>«{layer}» no tiene píxeles válidos en el área de trabajo. Compruebe su valor sin datos, NODATA, la máscara y la extensión.</translation>
  </message>
  <message>
   <source>“{layer}” has none; give the folder of a season that was run with them</source>
   <translation>«{layer}» no lo tiene; indique la carpeta de una temporada que se ejecutó con ellos</translation>
  </message>
  <message>
   <source>“{layer}” has one band; give two or more thermal bands</source>
   <translation>«{layer}» tiene una sola banda; indique dos o más bandas térmicas</translation>
  </message>
  <message>
   <source>“{layer}” has the bands {names}; choose one, or an index</source>
   <translation>«{layer}» tiene las bandas {names}; elija una, o un índice</translation>
  </message>
  <message>
   <source>“{layer}” has too few valid pixels to be made coarser still. Use an area of at least 16 a side.</source>
   <translation>«{layer}» tiene muy pocos píxeles válidos para hacerla aún más gruesa. Use un área de al menos 16 de lado.</translation>
  </message>
  <message>
   <source>“{layer}” has {count} bands, and the limit is {limit}. Select fewer.</source>
   <translation>«{layer}» tiene {count} bandas, y el límite es {limit}. Seleccione menos.</translation>
  </message>
  <message>
   <source>“{layer}” has {count} bands; give one width or that many, with decimal points</source>
   <translation>«{layer}» tiene {count} bandas; indique una anchura o ese número de ellas, con punto decimal</translation>
  </message>
  <message>
   <source>“{layer}” holds complex numbers. Convert it to amplitude or intensity.</source>
   <translation>«{layer}» contiene números complejos. Conviértala a amplitud o intensidad.</translation>
  </message>
  <message>
   <source>“{layer}” holds digital numbers, and so will the result. For kelvin or reflectance, run mmt:sharpenproduct, or mmt:importproduct first.</source>
   <translation>«{layer}» contiene niveles digitales, y el resultado también los tendrá. Para obtener kelvin o reflectancia, ejecute mmt:sharpenproduct, o antes mmt:importproduct.</translation>
  </message>
  <message>
   <source>“{layer}” holds no polygons</source>
   <translation>«{layer}» no contiene polígonos</translation>
  </message>
  <message>
   <source>“{layer}” is a container, not one raster. Give one of its parts: {names}</source>
   <translation>«{layer}» es un contenedor, no un solo ráster. Indique una de sus partes: {names}</translation>
  </message>
  <message>
   <source>“{layer}” is a web map: it holds pictures, not measured values. Download the imagery as a file, such as a GeoTIFF, and use that.</source>
   <translation>«{layer}» es un mapa web: contiene dibujos, no valores medidos. Descargue la imagen como archivo, por ejemplo GeoTIFF, y use ese.</translation>
  </message>
  <message>
   <source>“{layer}” is averaged to its true pixel size of {size:g} m.</source>
   <translation>«{layer}» se promedia a su tamaño real de píxel de {size:g} m.</translation>
  </message>
  <message>
   <source>“{layer}” is cut short: it has {size} bytes, and its header needs {needed}. Copy or download it again.</source>
   <translation>«{layer}» está truncada: tiene {size} bytes, y su cabecera exige {needed}. Cópiela o descárguela de nuevo.</translation>
  </message>
  <message>
   <source>“{layer}” is given twice, so another date may be missing; check the list</source>
   <translation>«{layer}» se indica dos veces, así que quizá falte otra fecha; revise la lista</translation>
  </message>
  <message>
   <source>“{layer}” is given twice.</source>
   <translation>«{layer}» se indica dos veces.</translation>
  </message>
  <message>
   <source>“{layer}” is neither a raster nor a scene table. Pick one, or save it as CSV.</source>
   <translation>«{layer}» no es un ráster ni una tabla de escenas. Elija uno, o guárdela como CSV.</translation>
  </message>
  <message>
   <source>“{layer}” is not a map of classes: {cause}. Run mmt:classify on it first.</source>
   <translation>«{layer}» no es un mapa de clases: {cause}. Ejecute antes mmt:classify sobre ella.</translation>
  </message>
  <message>
   <source>“{layer}” is not a usable output of {maker}: {cause}. Run {maker}, and give its output.</source>
   <translation>«{layer}» no es una salida utilizable de {maker}: {cause}. Ejecute {maker} e indique su salida.</translation>
  </message>
  <message>
   <source>“{layer}” is not parallel to the fine image. Its pixels are used as measured.</source>
   <translation>«{layer}» no es paralela a la imagen fina. Sus píxeles se usan tal como se midieron.</translation>
  </message>
  <message>
   <source>“{layer}” is on another grid, so it is resampled to be compared.</source>
   <translation>«{layer}» está en otra malla, así que se remuestrea para compararla.</translation>
  </message>
  <message>
   <source>“{layer}” is over the limit of {limit} pixels a side. Clip it first.</source>
   <translation>«{layer}» supera el límite de {limit} píxeles de lado. Recórtela antes.</translation>
  </message>
  <message>
   <source>“{layer}” is reprojected to line up with the fine image, at its own pixel size.</source>
   <translation>«{layer}» se reproyecta para alinearla con la imagen fina, con su propio tamaño de píxel.</translation>
  </message>
  <message>
   <source>“{layer}” is said to be in {unit}, but its values lie near {value:.4g}. Its scale may be missing, or an offset taken off twice. The result will have the same numbers.</source>
   <translation>«{layer}» dice estar en {unit}, pero sus valores rondan {value:.4g}. Puede faltar su escala, o haberse restado dos veces un desplazamiento. El resultado tendrá los mismos números.</translation>
  </message>
  <message>
   <source>“{layer}” is sinusoidal on an ellipsoid. If it is from MODIS, it is misplaced by kilometres: assign the sphere, {crs}.</source>
   <translation>«{layer}» es sinusoidal sobre un elipsoide. Si procede de MODIS, está desplazada kilómetros: asigne la esfera, {crs}.</translation>
  </message>
  <message>
   <source>“{layer}” is smaller than one pixel at that ratio; lower it</source>
   <translation>«{layer}» es menor que un píxel con esa razón; redúzcala</translation>
  </message>
  <message>
   <source>“{layer}” is taken to be in ten-thousandths, though no value is over 100. If it is in percent, state its scale in the table of mmt:inspect.</source>
   <translation>Se entiende que «{layer}» está en diezmilésimas, aunque ningún valor supera 100. Si está en porcentaje, indique su escala en la tabla de mmt:inspect.</translation>
  </message>
  <message>
   <source>“{layer}” lies outside the image; check it and its CRS</source>
   <translation>«{layer}» queda fuera de la imagen; revise la capa y su SRC</translation>
  </message>
  <message>
   <source>“{layer}” repeats its pixels. Its true pixel size is {size:.4g} m.</source>
   <translation>«{layer}» repite sus píxeles. Su tamaño real de píxel es de {size:.4g} m.</translation>
  </message>
  <message>
   <source>“{layer}” runs from {low:.4g} to {high:.4g}, which is not kelvin. {remedy}</source>
   <translation>«{layer}» va de {low:.4g} a {high:.4g}, que no son kelvin. {remedy}</translation>
  </message>
  <message>
   <source>“{layer}” seems to have been enlarged and reprojected by nearest neighbour, from pixels of about {size:g} m. Give their true size as MI_RESOLUTION, or better, use the image on its own grid.</source>
   <translation>«{layer}» parece ampliada y reproyectada por vecino más próximo, desde píxeles de unos {size:g} m. Indique su tamaño real en MI_RESOLUTION o, mejor, use la imagen en su propia malla.</translation>
  </message>
  <message>
   <source>“{layer}” should hold {unit}, but its values come out near {value:.4g}. It may have been rescaled: download it again, or state its scale and unit in the table of mmt:inspect.</source>
   <translation>«{layer}» debería contener {unit}, pero sus valores salen cerca de {value:.4g}. Puede haberse reescalado: descárguela de nuevo, o indique su escala y su unidad en la tabla de mmt:inspect.</translation>
  </message>
  <message>
   <source>“{layer}” was made by a newer MMT Fusion. Update the plugin.</source>
   <translation>«{layer}» se creó con un MMT Fusion más reciente. Actualice el complemento.</translation>
  </message>
  <message>
   <source>“{layer}”, {place}: “{text}” is not a date that can be read only one way. Write it as 2024-04-01.</source>
   <translation>«{layer}», {place}: «{text}» no es una fecha que pueda leerse de una sola manera. Escríbala como 2024-04-01.</translation>
  </message>
  <message>
   <source>“{mask}” hides {share:.0%} of “{layer}”. A mask hides its polygons, or whatever is not 0. If it marks the clear ground, or holds flags, make one that is 1 on cloud alone.</source>
   <translation>«{mask}» oculta el {share:.0%} de «{layer}». Una máscara oculta sus polígonos, o todo lo que no es 0. Si marca el terreno despejado o contiene indicadores, haga una que sea 1 solo en las nubes.</translation>
  </message>
  <message>
   <source>“{mi}” ({mi_size}) has about the same pixel size as “{ci}” ({ci_size}). If it was delivered resampled, enter its true pixel size as MI_RESOLUTION. In metres that is 120 for Landsat 4-5 thermal, 60 for Landsat 7, 100 for Landsat 8-9, and 463 or 927 for MODIS.</source>
   <translation>«{mi}» ({mi_size}) tiene casi el mismo tamaño de píxel que «{ci}» ({ci_size}). Si se entregó remuestreada, introduzca su tamaño real de píxel como MI_RESOLUTION. En metros es 120 para el térmico de Landsat 4-5, 60 para Landsat 7, 100 para Landsat 8-9, y 463 o 927 para MODIS.</translation>
  </message>
  <message>
   <source>“{mi}” and “{ci}” match too poorly to be co-registered: {used} of {count} tie points agree, and {share:.0%} of the detail is explained. Check that they show the same ground, mask clouds, or raise MAX_SHIFT.</source>
   <translation>«{mi}» y «{ci}» se corresponden demasiado mal para corregistrarlas: concuerdan {used} de {count} puntos de enlace, y se explica el {share:.0%} del detalle. Compruebe que muestran el mismo terreno, enmascare las nubes o aumente MAX_SHIFT.</translation>
  </message>
  <message>
   <source>“{name}” does not hold whole numbers, or over {limit} of them</source>
   <translation>«{name}» no contiene números enteros, o contiene más de {limit}</translation>
  </message>
  <message>
   <source>“{name}” has the dimensions {names}. Select from them until only bands, y and x are left.</source>
   <translation>«{name}» tiene las dimensiones {names}. Seleccione en ellas hasta que solo queden bandas, y y x.</translation>
  </message>
  <message>
   <source>“{name}” has the shape {shape} and the type {kind}. Give real numbers as (bands, rows, columns) or (rows, columns).</source>
   <translation>«{name}» tiene la forma {shape} y el tipo {kind}. Dé números reales como (bandas, filas, columnas) o (filas, columnas).</translation>
  </message>
  <message>
   <source>“{name}” is a Dataset. Pick a variable, or call its to_array().</source>
   <translation>«{name}» es un Dataset. Elija una variable o llame a su to_array().</translation>
  </message>
  <message>
   <source>“{name}” is a path. Give an array, or call fuse for files.</source>
   <translation>«{name}» es una ruta. Dé una matriz o llame a fuse para archivos.</translation>
  </message>
  <message>
   <source>“{name}” is used as {count} classes, not as a number. CLASS_BANDS and DETECT_CLASSES change that.</source>
   <translation>«{name}» se usa como {count} clases, no como número. CLASS_BANDS y DETECT_CLASSES lo cambian.</translation>
  </message>
  <message>
   <source>“{name}” must be a number, or two: for rows and columns.</source>
   <translation>«{name}» debe ser un número, o dos: para filas y columnas.</translation>
  </message>
  <message>
   <source>“{name}” must have one value for each pixel of “{fine}”, in the shape {shape}.</source>
   <translation>«{name}» debe tener un valor por cada píxel de «{fine}», con la forma {shape}.</translation>
  </message>
  <message>
   <source>“{path}” cannot be written ({cause}). Check that the folder exists, is writable and has free space, and that no other program holds the file.</source>
   <translation>No se puede escribir «{path}» ({cause}). Compruebe que la carpeta existe, admite escritura y tiene espacio libre, y que ningún otro programa retiene el archivo.</translation>
  </message>
  <message>
   <source>“{path}” does not end in a format that keeps real values and their georeference. End the name in one of: {extensions}.</source>
   <translation>«{path}» no termina en un formato que conserve valores reales y su georreferencia. Termine el nombre en uno de: {extensions}.</translation>
  </message>
  <message>
   <source>“{path}” does not exist</source>
   <translation>«{path}» no existe</translation>
  </message>
  <message>
   <source>“{path}” does not exist. Check the path.</source>
   <translation>«{path}» no existe. Compruebe la ruta.</translation>
  </message>
  <message>
   <source>“{path}” exists and is not a whole result of a time series. Move it, or choose another folder.</source>
   <translation>«{path}» existe y no es un resultado completo de una serie temporal. Muévalo, o elija otra carpeta.</translation>
  </message>
  <message>
   <source>“{path}” has dates in {old} that this run would not make again in {new}: {dates}. Include them in the run, change CELSIUS, or choose another folder.</source>
   <translation>«{path}» tiene fechas en {old} que esta ejecución no volvería a hacer en {new}: {dates}. Inclúyalas en la ejecución, cambie CELSIUS o elija otra carpeta.</translation>
  </message>
  <message>
   <source>“{path}” holds a series of {old}, and this run would replace it with one of {new}. Choose another folder, or check that the downloads are complete.</source>
   <translation>«{path}» contiene una serie de {old}, y esta ejecución la sustituiría por una de {new}. Elija otra carpeta o compruebe que las descargas estén completas.</translation>
  </message>
  <message>
   <source>“{path}” holds several products: {names}. Give one file of the one that you want, or keep only its rows in the table of mmt:inspect.</source>
   <translation>«{path}» contiene varios productos: {names}. Dé un archivo del que quiera, o deje solo sus filas en la tabla de mmt:inspect.</translation>
  </message>
  <message>
   <source>“{path}” is also an input. Choose another name for the output.</source>
   <translation>«{path}» es también una entrada. Elija otro nombre para la salida.</translation>
  </message>
  <message>
   <source>“{path}” is in a format that cannot hold this grid or these bands; a rotated grid is the usual cause. End the name in .tif.</source>
   <translation>«{path}» tiene un formato que no admite esta malla o estas bandas; la causa habitual es una malla girada. Termine el nombre en .tif.</translation>
  </message>
  <message>
   <source>“{path}” is in use, and cannot be replaced. Remove its layer from QGIS, close it in other programs, or choose another name.</source>
   <translation>«{path}» está en uso y no se puede reemplazar. Quite su capa de QGIS, ciérrelo en otros programas o elija otro nombre.</translation>
  </message>
  <message>
   <source>“{path}” is not a known product: {cause}. To say yourself what it holds, run mmt:inspect on it, correct that table, and give the table in its place.</source>
   <translation>«{path}» no es un producto conocido: {cause}. Para indicar usted qué contiene, ejecute mmt:inspect con él, corrija esa tabla y dé la tabla en su lugar.</translation>
  </message>
  <message>
   <source>“{path}” must end in .tif to be a Cloud Optimised GeoTIFF.</source>
   <translation>«{path}» debe terminar en .tif para ser un GeoTIFF optimizado para la nube.</translation>
  </message>
  <message>
   <source>“{path}” must end in .tif to be stored with another NUMBER_TYPE.</source>
   <translation>«{path}» debe terminar en .tif para guardarse con otro NUMBER_TYPE.</translation>
  </message>
  <message>
   <source>“{path}” must end in one of: {extensions}.</source>
   <translation>«{path}» debe terminar en uno de: {extensions}.</translation>
  </message>
  <message>
   <source>“{path}” or its header is given for two outputs. Give each its own name, which must differ in more than case.</source>
   <translation>«{path}» o su cabecera se indica para dos salidas. Dé a cada una su propio nombre, que debe diferir en algo más que las mayúsculas.</translation>
  </message>
  <message>
   <source>“{path}” would need {count} bands, and the limit is {limit}. Use fewer classes or bands.</source>
   <translation>«{path}» necesitaría {count} bandas, y el límite es {limit}. Use menos clases o bandas.</translation>
  </message>
  <message>
   <source>“{plain}” has no georeference, but “{placed}” has one, so they cannot be lined up. Georeference “{plain}” first.</source>
   <translation>«{plain}» no tiene georreferencia, pero «{placed}» sí, así que no se pueden alinear. Georreferencie antes «{plain}».</translation>
  </message>
  <message>
   <source>“{signals}” was unmixed with other classes than “{classes}”. Give the classes that its contributions were made from.</source>
   <translation>«{signals}» se desmezcló con clases distintas de «{classes}». Indique las clases con que se hicieron sus contribuciones.</translation>
  </message>
  <message>
   <source>“{value}” is not valid; give {expected}</source>
   <translation>«{value}» no es válido; indique {expected}</translation>
  </message>
 </context>
</TS>
